// npm run create-plugin -- FOLDER [ROLE...]: a plugin in TypeScript with one model of each role, installed and passing the kit.
await import("../bootstrap/typescript.js");
const { createPlugin } = await import("./scaffold.ts");

createPlugin(process.argv.slice(2));
