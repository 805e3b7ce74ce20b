packages:
  - packages/*
  - tools/bench
  - tools/replicate

ignoredBuiltDependencies:
  - esbuild
  - msgpackr-extract
  - nx
