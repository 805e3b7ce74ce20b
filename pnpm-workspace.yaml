packages:
  - packages/*
  - tools/bench
  - tools/docs
  - tools/release
  - tools/replicate

ignoredBuiltDependencies:
  - esbuild
  - msgpackr-extract
  - nx
