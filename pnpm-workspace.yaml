packages:
  - packages/*
  - tools/bench
  - tools/docs
  - tools/release
  - tools/replicate
  - tools/site

ignoredBuiltDependencies:
  - esbuild
  - msgpackr-extract
  - nx
