import { type JsonSchema, QUESTIONS, type Question, SOURCE, propertiesOf } from "@tailfolio/portfolio/request";
import type { Command } from "commander";
import { jsonOption } from "../output.js";
import { fieldsFor } from "../request/options.js";
import { writeOut } from "../standard-output.js";

export function configure(command: Command): void {
  command.addOption(jsonOption().hideHelp()).action(() => {
    const schema = {
      $schema: "https://json-schema.org/draft/2020-12/schema",
      title: "A request to Tailfolio",
      oneOf: (Object.keys(QUESTIONS) as Question[]).map(schemaOf),
    };
    return writeOut([`${JSON.stringify(schema, null, 2)}\n`]);
  });
}

function schemaOf(question: Question): JsonSchema {
  const fields = fieldsFor(question);
  const ofData = fields.filter(({ key }) => Object.hasOwn(SOURCE, key) || Object.hasOwn(QUESTIONS.inspect, key));
  return {
    title: question,
    type: "object",
    required: ["command"],
    properties: {
      command: { const: question },
      format: { const: 1 },
      description: { type: "string" },
      data: { type: "object", properties: propertiesOf(ofData), additionalProperties: false },
      ...propertiesOf(fields),
    },
    additionalProperties: false,
  };
}
