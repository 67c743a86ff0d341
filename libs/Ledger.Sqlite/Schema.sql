-- What the migrations make, for a new store. A test writes it: see docs/development.md.
CREATE TABLE "__EFMigrationsHistory" (
    "MigrationId" TEXT NOT NULL CONSTRAINT "PK___EFMigrationsHistory" PRIMARY KEY,
    "ProductVersion" TEXT NOT NULL
);
CREATE TABLE "Artifacts" (
    "Digest" TEXT NOT NULL CONSTRAINT "PK_Artifacts" PRIMARY KEY,
    "Size" INTEGER NOT NULL
, "Base" TEXT NULL, "StoreTime" TEXT NULL);
CREATE TABLE "Chunks" (
    "Digest" TEXT NOT NULL,
    "Position" INTEGER NOT NULL,
    "Bytes" BLOB NOT NULL, "Encoding" TEXT NOT NULL DEFAULT 'Plain',
    CONSTRAINT "PK_Chunks" PRIMARY KEY ("Digest", "Position")
);
CREATE TABLE "Runs" (
    "Id" TEXT NOT NULL CONSTRAINT "PK_Runs" PRIMARY KEY,
    "Name" TEXT NOT NULL,
    "RequestedBy" TEXT NOT NULL,
    "CreateTime" TEXT NOT NULL,
    "EngineVersion" TEXT NOT NULL,
    "EngineCommit" TEXT NOT NULL,
    "Method" TEXT NOT NULL,
    "Seed" TEXT NULL
, "AsOf" TEXT NOT NULL DEFAULT '', "ReplayOf" TEXT NOT NULL DEFAULT '', "RequestDigest" TEXT NULL, "RequestId" TEXT NULL, "SavedJob" TEXT NOT NULL DEFAULT '', "Schedule" TEXT NOT NULL DEFAULT '', "TraceId" TEXT NOT NULL DEFAULT '', "Workspace" TEXT NOT NULL DEFAULT 'default');
CREATE TABLE "Outcomes" (
    "RunId" TEXT NOT NULL CONSTRAINT "PK_Outcomes" PRIMARY KEY,
    "State" TEXT NOT NULL,
    "EndTime" TEXT NOT NULL,
    "Failure" TEXT NOT NULL,
    "ResultDigest" TEXT NOT NULL, "Method" TEXT NULL,
    CONSTRAINT "FK_Outcomes_Runs_RunId" FOREIGN KEY ("RunId") REFERENCES "Runs" ("Id") ON DELETE RESTRICT
);
CREATE TABLE "RunArtifacts" (
    "RunId" TEXT NOT NULL,
    "IsOutput" INTEGER NOT NULL,
    "Position" INTEGER NOT NULL,
    "Role" TEXT NOT NULL,
    "Name" TEXT NOT NULL,
    "Digest" TEXT NOT NULL,
    "Size" INTEGER NOT NULL,
    CONSTRAINT "PK_RunArtifacts" PRIMARY KEY ("RunId", "IsOutput", "Position"),
    CONSTRAINT "FK_RunArtifacts_Artifacts_Digest" FOREIGN KEY ("Digest") REFERENCES "Artifacts" ("Digest") ON DELETE RESTRICT,
    CONSTRAINT "FK_RunArtifacts_Runs_RunId" FOREIGN KEY ("RunId") REFERENCES "Runs" ("Id") ON DELETE RESTRICT
);
CREATE TABLE "Steps" (
    "RunId" TEXT NOT NULL,
    "Kind" TEXT NOT NULL,
    "Index" INTEGER NOT NULL,
    "Inputs" TEXT NOT NULL,
    "Outputs" TEXT NOT NULL,
    "StartTime" TEXT NOT NULL,
    "EndTime" TEXT NOT NULL, "Worker" TEXT NOT NULL DEFAULT '',
    CONSTRAINT "PK_Steps" PRIMARY KEY ("RunId", "Kind", "Index"),
    CONSTRAINT "FK_Steps_Runs_RunId" FOREIGN KEY ("RunId") REFERENCES "Runs" ("Id") ON DELETE RESTRICT
);
CREATE INDEX "IX_RunArtifacts_Digest" ON "RunArtifacts" ("Digest");
CREATE INDEX "IX_Runs_CreateTime_Id" ON "Runs" ("CreateTime", "Id");
CREATE TABLE "ActiveRuns" (
    "RunId" TEXT NOT NULL CONSTRAINT "PK_ActiveRuns" PRIMARY KEY,
    "Plan" BLOB NOT NULL,
    "TraceParent" TEXT NULL,
    "EngineVersion" TEXT NOT NULL,
    "StartTime" TEXT NOT NULL,
    "HeardTime" TEXT NOT NULL, "IsLong" INTEGER NOT NULL DEFAULT 0,
    CONSTRAINT "FK_ActiveRuns_Runs_RunId" FOREIGN KEY ("RunId") REFERENCES "Runs" ("Id") ON DELETE RESTRICT
);
CREATE TABLE "Approvals" (
    "RunId" TEXT NOT NULL CONSTRAINT "PK_Approvals" PRIMARY KEY,
    "ApprovedBy" TEXT NOT NULL,
    "Time" TEXT NOT NULL,
    "Comment" TEXT NOT NULL,
    CONSTRAINT "FK_Approvals_Runs_RunId" FOREIGN KEY ("RunId") REFERENCES "Runs" ("Id") ON DELETE RESTRICT
);
CREATE TABLE "AuditLog" (
    "Sequence" INTEGER NOT NULL CONSTRAINT "PK_AuditLog" PRIMARY KEY,
    "Time" TEXT NOT NULL,
    "Actor" TEXT NOT NULL,
    "Action" TEXT NOT NULL,
    "Subject" TEXT NOT NULL,
    "Detail" TEXT NOT NULL,
    "Seal" TEXT NOT NULL,
    "Hash" TEXT NOT NULL
, "Workspace" TEXT NOT NULL DEFAULT 'default');
CREATE TABLE "Keys" (
    "Id" TEXT NOT NULL CONSTRAINT "PK_Keys" PRIMARY KEY,
    "TokenDigest" TEXT NOT NULL,
    "Holder" TEXT NOT NULL,
    "Roles" TEXT NOT NULL,
    "CreatedBy" TEXT NOT NULL,
    "CreateTime" TEXT NOT NULL,
    "Revoked" INTEGER NOT NULL
, "ExpireTime" TEXT NULL, "RevokeTime" TEXT NULL);
CREATE TABLE "Outbox" (
    "Id" INTEGER NOT NULL CONSTRAINT "PK_Outbox" PRIMARY KEY AUTOINCREMENT,
    "Owner" TEXT NOT NULL,
    "CreateTime" TEXT NOT NULL,
    "Type" TEXT NOT NULL,
    "Body" TEXT NOT NULL
);
CREATE TABLE "UnauditedRuns" (
    "RunId" TEXT NOT NULL CONSTRAINT "PK_UnauditedRuns" PRIMARY KEY
);
CREATE TABLE "Work" (
    "RunId" TEXT NOT NULL,
    "Kind" TEXT NOT NULL,
    "Index" INTEGER NOT NULL,
    "Step" BLOB NOT NULL,
    "State" TEXT NOT NULL,
    "Failures" INTEGER NOT NULL,
    "Lease" TEXT NULL,
    "DueTime" TEXT NULL,
    "Share" REAL NOT NULL,
    "Report" BLOB NULL, "Lane" TEXT NULL, "SinceTime" TEXT NULL, "TimesGivenWay" INTEGER NOT NULL DEFAULT 0,
    CONSTRAINT "PK_Work" PRIMARY KEY ("RunId", "Kind", "Index")
);
CREATE INDEX "IX_AuditLog_Subject" ON "AuditLog" ("Subject");
CREATE UNIQUE INDEX "IX_Keys_TokenDigest" ON "Keys" ("TokenDigest");
CREATE INDEX "IX_Work_DueTime" ON "Work" ("DueTime");
CREATE TRIGGER Artifacts_no_UPDATE BEFORE UPDATE ON Artifacts BEGIN SELECT RAISE(ABORT, 'Artifacts is append-only'); END;
CREATE TRIGGER Artifacts_no_DELETE BEFORE DELETE ON Artifacts BEGIN SELECT RAISE(ABORT, 'Artifacts is append-only'); END;
CREATE TRIGGER Chunks_no_UPDATE BEFORE UPDATE ON Chunks BEGIN SELECT RAISE(ABORT, 'Chunks is append-only'); END;
CREATE TRIGGER Chunks_no_DELETE BEFORE DELETE ON Chunks BEGIN SELECT RAISE(ABORT, 'Chunks is append-only'); END;
CREATE TRIGGER Runs_no_UPDATE BEFORE UPDATE ON Runs BEGIN SELECT RAISE(ABORT, 'Runs is append-only'); END;
CREATE TRIGGER Runs_no_DELETE BEFORE DELETE ON Runs BEGIN SELECT RAISE(ABORT, 'Runs is append-only'); END;
CREATE TRIGGER Outcomes_no_UPDATE BEFORE UPDATE ON Outcomes BEGIN SELECT RAISE(ABORT, 'Outcomes is append-only'); END;
CREATE TRIGGER Outcomes_no_DELETE BEFORE DELETE ON Outcomes BEGIN SELECT RAISE(ABORT, 'Outcomes is append-only'); END;
CREATE TRIGGER RunArtifacts_no_UPDATE BEFORE UPDATE ON RunArtifacts BEGIN SELECT RAISE(ABORT, 'RunArtifacts is append-only'); END;
CREATE TRIGGER RunArtifacts_no_DELETE BEFORE DELETE ON RunArtifacts BEGIN SELECT RAISE(ABORT, 'RunArtifacts is append-only'); END;
CREATE TRIGGER Steps_no_UPDATE BEFORE UPDATE ON Steps BEGIN SELECT RAISE(ABORT, 'Steps is append-only'); END;
CREATE TRIGGER Steps_no_DELETE BEFORE DELETE ON Steps BEGIN SELECT RAISE(ABORT, 'Steps is append-only'); END;
CREATE TRIGGER AuditLog_no_UPDATE BEFORE UPDATE ON AuditLog BEGIN SELECT RAISE(ABORT, 'AuditLog is append-only'); END;
CREATE TRIGGER AuditLog_no_DELETE BEFORE DELETE ON AuditLog BEGIN SELECT RAISE(ABORT, 'AuditLog is append-only'); END;
CREATE TRIGGER Approvals_no_UPDATE BEFORE UPDATE ON Approvals BEGIN SELECT RAISE(ABORT, 'Approvals is append-only'); END;
CREATE TRIGGER Approvals_no_DELETE BEFORE DELETE ON Approvals BEGIN SELECT RAISE(ABORT, 'Approvals is append-only'); END;
CREATE TRIGGER AuditLog_no_REPLACE BEFORE INSERT ON AuditLog WHEN NEW.Sequence <= (SELECT max(Sequence) FROM AuditLog) BEGIN SELECT RAISE(ABORT, 'AuditLog is append-only'); END;
CREATE TABLE "Decisions" (
    "RunId" TEXT NOT NULL CONSTRAINT "PK_Decisions" PRIMARY KEY,
    "State" TEXT NOT NULL,
    "DecidedBy" TEXT NOT NULL,
    "Time" TEXT NOT NULL,
    "Comment" TEXT NOT NULL,
    "SuccessorId" TEXT NOT NULL,
    CONSTRAINT "FK_Decisions_Runs_RunId" FOREIGN KEY ("RunId") REFERENCES "Runs" ("Id") ON DELETE RESTRICT
);
CREATE TABLE "RunAuthors" (
    "RunId" TEXT NOT NULL,
    "Position" INTEGER NOT NULL,
    "Input" TEXT NOT NULL,
    "Name" TEXT NOT NULL,
    "Act" TEXT NOT NULL,
    CONSTRAINT "PK_RunAuthors" PRIMARY KEY ("RunId", "Position"),
    CONSTRAINT "FK_RunAuthors_Runs_RunId" FOREIGN KEY ("RunId") REFERENCES "Runs" ("Id") ON DELETE RESTRICT
);
CREATE TABLE "RunLabels" (
    "RunId" TEXT NOT NULL,
    "Key" TEXT NOT NULL,
    "Value" TEXT NOT NULL,
    CONSTRAINT "PK_RunLabels" PRIMARY KEY ("RunId", "Key"),
    CONSTRAINT "FK_RunLabels_Runs_RunId" FOREIGN KEY ("RunId") REFERENCES "Runs" ("Id") ON DELETE RESTRICT
);
CREATE TABLE "Workspaces" (
    "Name" TEXT NOT NULL CONSTRAINT "PK_Workspaces" PRIMARY KEY,
    "Description" TEXT NOT NULL,
    "CreatedBy" TEXT NOT NULL,
    "CreateTime" TEXT NOT NULL
);
CREATE INDEX "IX_Runs_Workspace_AsOf" ON "Runs" ("Workspace", "AsOf");
CREATE UNIQUE INDEX "IX_Runs_Workspace_RequestedBy_RequestId" ON "Runs" ("Workspace", "RequestedBy", "RequestId");
CREATE TABLE "Catalog" (
    Workspace TEXT NOT NULL DEFAULT 'default',
    Kind TEXT NOT NULL,
    Name TEXT NOT NULL,
    Version INTEGER NOT NULL,
    Digest TEXT NOT NULL,
    Size INTEGER NOT NULL,
    SavedBy TEXT NOT NULL,
    SaveTime TEXT NOT NULL, "CopiedFrom" TEXT NOT NULL DEFAULT '', "AsOf" TEXT NOT NULL DEFAULT '',
    CONSTRAINT "PK_Catalog" PRIMARY KEY (Workspace, Kind, Name, Version)
);
CREATE TABLE "Schedules" (
    Workspace TEXT NOT NULL DEFAULT 'default',
    Name TEXT NOT NULL,
    Version INTEGER NOT NULL,
    Job TEXT NOT NULL,
    Cron TEXT NOT NULL,
    TimeZone TEXT NOT NULL,
    Missed TEXT NOT NULL,
    AsOf TEXT NOT NULL,
    Paused INTEGER NOT NULL,
    Owner TEXT NOT NULL,
    SavedBy TEXT NOT NULL,
    SaveTime TEXT NOT NULL, "Calendar" TEXT NOT NULL DEFAULT '', "Retired" INTEGER NOT NULL DEFAULT 0, "WaitFor" TEXT NOT NULL DEFAULT '', "WaitSeconds" INTEGER NOT NULL DEFAULT 0, "WorkingDay" INTEGER NOT NULL DEFAULT 0,
    CONSTRAINT "PK_Schedules" PRIMARY KEY (Workspace, Name, Version)
);
CREATE TRIGGER Catalog_no_UPDATE BEFORE UPDATE ON Catalog BEGIN SELECT RAISE(ABORT, 'Catalog is append-only'); END;
CREATE TRIGGER Catalog_no_DELETE BEFORE DELETE ON Catalog BEGIN SELECT RAISE(ABORT, 'Catalog is append-only'); END;
CREATE TRIGGER Schedules_no_UPDATE BEFORE UPDATE ON Schedules BEGIN SELECT RAISE(ABORT, 'Schedules is append-only'); END;
CREATE TRIGGER Schedules_no_DELETE BEFORE DELETE ON Schedules BEGIN SELECT RAISE(ABORT, 'Schedules is append-only'); END;
CREATE TRIGGER Workspaces_no_UPDATE BEFORE UPDATE ON Workspaces BEGIN SELECT RAISE(ABORT, 'Workspaces is append-only'); END;
CREATE TRIGGER Workspaces_no_DELETE BEFORE DELETE ON Workspaces BEGIN SELECT RAISE(ABORT, 'Workspaces is append-only'); END;
CREATE TRIGGER Decisions_no_UPDATE BEFORE UPDATE ON Decisions BEGIN SELECT RAISE(ABORT, 'Decisions is append-only'); END;
CREATE TRIGGER Decisions_no_DELETE BEFORE DELETE ON Decisions BEGIN SELECT RAISE(ABORT, 'Decisions is append-only'); END;
CREATE TRIGGER RunAuthors_no_UPDATE BEFORE UPDATE ON RunAuthors BEGIN SELECT RAISE(ABORT, 'RunAuthors is append-only'); END;
CREATE TRIGGER RunAuthors_no_DELETE BEFORE DELETE ON RunAuthors BEGIN SELECT RAISE(ABORT, 'RunAuthors is append-only'); END;
CREATE TRIGGER RunLabels_no_UPDATE BEFORE UPDATE ON RunLabels BEGIN SELECT RAISE(ABORT, 'RunLabels is append-only'); END;
CREATE TRIGGER RunLabels_no_DELETE BEFORE DELETE ON RunLabels BEGIN SELECT RAISE(ABORT, 'RunLabels is append-only'); END;
CREATE TABLE "Firings" (
    Workspace TEXT NOT NULL DEFAULT 'default',
    Schedule TEXT NOT NULL,
    DueTime TEXT NOT NULL,
    AsOf TEXT NOT NULL,
    Outcome TEXT NOT NULL,
    FireTime TEXT NOT NULL,
    RunId TEXT NOT NULL,
    Failure TEXT NOT NULL,
    Attempt INTEGER NOT NULL DEFAULT 0,
    Note TEXT NOT NULL DEFAULT '',
    CONSTRAINT "PK_Firings" PRIMARY KEY (Workspace, Schedule, DueTime, Attempt)
);
CREATE TRIGGER Firings_no_UPDATE BEFORE UPDATE ON Firings BEGIN SELECT RAISE(ABORT, 'Firings is append-only'); END;
CREATE TRIGGER Firings_no_DELETE BEFORE DELETE ON Firings BEGIN SELECT RAISE(ABORT, 'Firings is append-only'); END;
CREATE TABLE "EventCursor" (
    "Id" INTEGER NOT NULL CONSTRAINT "PK_EventCursor" PRIMARY KEY,
    "Sequence" INTEGER NOT NULL
);
CREATE TABLE "Scratch" (
    "RunId" TEXT NOT NULL,
    "Digest" TEXT NOT NULL,
    "Position" INTEGER NOT NULL,
    "Bytes" BLOB NOT NULL,
    CONSTRAINT "PK_Scratch" PRIMARY KEY ("RunId", "Digest", "Position"),
    CONSTRAINT "FK_Scratch_ActiveRuns_RunId" FOREIGN KEY ("RunId") REFERENCES "ActiveRuns" ("RunId") ON DELETE CASCADE
);
CREATE TABLE "WebhookOrigins" (
    "Origin" TEXT NOT NULL CONSTRAINT "PK_WebhookOrigins" PRIMARY KEY,
    "AllowedBy" TEXT NOT NULL,
    "AllowTime" TEXT NOT NULL
);
CREATE TABLE "Webhooks" (
    "Id" TEXT NOT NULL CONSTRAINT "PK_Webhooks" PRIMARY KEY,
    "Workspace" TEXT NOT NULL,
    "Name" TEXT NOT NULL,
    "Url" TEXT NOT NULL,
    "Types" TEXT NOT NULL,
    "Secret" TEXT NOT NULL,
    "CreatedBy" TEXT NOT NULL,
    "CreateTime" TEXT NOT NULL,
    "AfterSequence" INTEGER NOT NULL,
    "LastFailure" TEXT NOT NULL
);
CREATE TABLE "Deliveries" (
    "WebhookId" TEXT NOT NULL,
    "Sequence" INTEGER NOT NULL,
    "Body" TEXT NOT NULL,
    "Attempts" INTEGER NOT NULL,
    "DueTime" TEXT NOT NULL,
    CONSTRAINT "PK_Deliveries" PRIMARY KEY ("WebhookId", "Sequence"),
    CONSTRAINT "FK_Deliveries_Webhooks_WebhookId" FOREIGN KEY ("WebhookId") REFERENCES "Webhooks" ("Id") ON DELETE CASCADE
);
CREATE INDEX "IX_Work_Lane" ON "Work" ("Lane");
CREATE INDEX "IX_Firings_Outcome" ON "Firings" ("Outcome");
CREATE INDEX "IX_Artifacts_Size" ON "Artifacts" ("Size");
CREATE INDEX "IX_Deliveries_DueTime" ON "Deliveries" ("DueTime");
CREATE UNIQUE INDEX "IX_Webhooks_Workspace_Name" ON "Webhooks" ("Workspace", "Name");
INSERT INTO __EFMigrationsHistory VALUES ('20261220011550_Initial', 'script');
INSERT INTO __EFMigrationsHistory VALUES ('20261220020500_Services', 'script');
INSERT INTO __EFMigrationsHistory VALUES ('20261221061026_Workspaces', 'script');
INSERT INTO __EFMigrationsHistory VALUES ('20261221063148_Sharing', 'script');
INSERT INTO __EFMigrationsHistory VALUES ('20261221091500_ResultMethods', 'script');
