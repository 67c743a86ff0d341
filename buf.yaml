# Run through build/lint-protos, which puts the google/api imports in place.
version: v2
modules:
  - path: protos
  - path: artifacts/google-protos
lint:
  use:
    - STANDARD
  except:
    # Methods return the resource itself, as Google's API guides have it.
    - RPC_REQUEST_RESPONSE_UNIQUE
    - RPC_RESPONSE_STANDARD_NAME
breaking:
  use:
    - FILE
