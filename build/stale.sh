# Sourced by the scripts that start a program from a checkout. They set $root first.

export DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1

# is_current STAMP COMMIT FOLDER: whether the stamp is of this commit, and newer than the folder and the libraries.
is_current() {
  [ -f "$1" ] && [ "$(<"$1")" = "$2" ] && [ -z "$(cd "$root" && find "$3" libs protos ./*.props global.json -newer "$1" -print -quit)" ]
}

# build_when_stale NAME FOLDER DOTNET-ARGUMENTS...: builds the program whose sources are in FOLDER, under artifacts/app/NAME-build.
build_when_stale() {
  local out=$root/artifacts/app/$1 sources=$2 commit
  shift 2
  commit=$(git -C "$root" rev-parse --verify --quiet HEAD 2>/dev/null) || commit=unknown
  is_current "$out.stamp" "$commit" "$sources" && return

  if ! command -v dotnet >/dev/null; then
    echo "error: ShockPlatform needs the .NET 10 SDK, and dotnet is not on the PATH." >&2
    return 1
  fi

  mkdir -p "$root/artifacts/app"
  (
    # Commands started together share one build.
    if command -v flock >/dev/null; then flock 9; fi
    is_current "$out.stamp" "$commit" "$sources" && exit
    [ ! -t 2 ] || echo "Building ShockPlatform. The first time takes a minute or two." >&2

    # A run records this, so it says when the code is not quite that commit's.
    revision=$commit
    [ -z "$(cd "$root" && git status --porcelain -- "$sources" libs protos ./*.props 2>/dev/null)" ] || revision=$commit-modified
    echo "$commit" >"$out.stamp.new"
    if ! (cd "$root" && dotnet "$@" --configuration Release --disable-build-servers -p:RunAnalyzers=false \
      -p:SourceRevisionId="$revision" -p:ArtifactsPath="$out-build") >"$out.log" 2>&1 </dev/null 9>&-; then
      cat "$out.log" >&2
      exit 1
    fi
    mv "$out.stamp.new" "$out.stamp"
  ) 9>"$out.lock"
}
