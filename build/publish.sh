# Sourced by the scripts that start a program from a checkout. They set $root first.

export DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1

# is_current FOLDER COMMIT SOURCES...: whether FOLDER was built at this commit, after the last change to the sources.
is_current() {
  local stamp=$1/.stamp commit=$2
  shift 2
  [ -f "$stamp" ] && [ "$(<"$stamp")" = "$commit" ] &&
    [ -z "$(cd "$root" && find "$@" libs protos ./*.props global.json -newer "$stamp" -print -quit)" ]
}

# publish_when_stale PROJECT NAME SOURCES...: leaves the program in artifacts/app/NAME.
publish_when_stale() {
  local project=$1 out=$root/artifacts/app/$2 commit
  shift 2
  commit=$(git -C "$root" rev-parse --verify --quiet HEAD 2>/dev/null) || commit=unknown
  is_current "$out" "$commit" "$@" && return

  if ! command -v dotnet >/dev/null; then
    echo "error: ShockPlatform needs the .NET 10 SDK, and dotnet is not on the PATH." >&2
    return 1
  fi

  mkdir -p "$out"
  (
    # Commands started together share one build.
    if command -v flock >/dev/null; then flock 9; fi
    is_current "$out" "$commit" "$@" && exit
    [ ! -t 2 ] || echo "Building ShockPlatform. The first time takes a minute or two." >&2

    # A run records this, so it says when the code is not quite that commit's.
    revision=$commit
    [ -z "$(cd "$root" && git status --porcelain -- "$@" libs protos ./*.props 2>/dev/null)" ] || revision=$commit-modified
    echo "$commit" >"$out/.stamp.new"

    # Compiled ahead of time, which halves the start-up of a short job.
    if ! (cd "$root" && dotnet publish "$project" --configuration Release --use-current-runtime --no-self-contained --output "$out" \
      --disable-build-servers -p:PublishReadyToRun=true -p:RunAnalyzers=false -p:SourceRevisionId="$revision" \
      -p:ArtifactsPath="$root/artifacts/app-build") >"$out.log" 2>&1 </dev/null 9>&-; then
      cat "$out.log" >&2
      exit 1
    fi
    mv "$out/.stamp.new" "$out/.stamp"
  ) 9>"$root/artifacts/app/.lock"
}
