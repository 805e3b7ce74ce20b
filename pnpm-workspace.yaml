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

overrides:
  # Only sucrase's own command needs it. In the flat bundle of a git install, its old version would displace ours.
  sucrase>commander: "-"
