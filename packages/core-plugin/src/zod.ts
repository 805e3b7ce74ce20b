// Only an entry point of the build: see tsup.config.js.
export { z } from "zod";
