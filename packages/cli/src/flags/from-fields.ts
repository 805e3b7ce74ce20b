// A flag for each option of a request.
import { flagOf } from "@tailfolio/core-plugin/engine";
import { type Field, type Layer, formOf } from "@tailfolio/portfolio/request";
import { type Command, Option } from "commander";

function placeholderOf(field: Field): string {
  if (field.placeholder) return field.placeholder;
  if (formOf(field, "number", "integer")) return formOf(field, "string") ? "value" : "n";
  if (formOf(field, "object")) return "A=n,B=n";
  return formOf(field, "array") ? "a,b" : field.forms[0].enum ? "name" : "text";
}

function optionFor(field: Field): Option {
  const { short, description, default: usual, forms } = field;
  const flag = flagOf(field.flag);
  const isSwitch = formOf(field, "boolean") !== undefined;
  if (isSwitch && usual)
    return new Option(flag.replace("--", "--no-"), `Do not ${description[0].toLowerCase()}${description.slice(1)}`);
  const value = isSwitch ? (field.placeholder ? ` [${field.placeholder}]` : "") : ` <${placeholderOf(field)}>`;
  const remarks = [
    forms.length === 1 && forms[0].enum ? `choices: ${forms[0].enum.join(", ")}` : [],
    usual === undefined || isSwitch ? [] : `default: ${String(usual)}`,
  ].flat();
  const help = `${description}${remarks.length > 0 ? ` (${remarks.join("; ")})` : ""}`;
  return new Option(`${short ? `-${short}, ` : ""}${flag}${value}`, field.many ? `${help}; may be repeated` : help);
}

/** Adds the flags, and gives the list that their uses are put in, in the order in which they are typed. */
export function addFlags(command: Command, fields: readonly Field[]): Layer["uses"] {
  const uses: Layer["uses"][number][] = [];
  // The flags with no heading come first in the help.
  for (const field of [...fields].sort((a, b) => Number(Boolean(a.group)) - Number(Boolean(b.group)))) {
    const option = optionFor(field);
    command.addOption(field.group ? option.helpGroup(`${field.group}:`) : option);
    command.on(`option:${option.name()}`, (text?: string | null) => uses.push([field.key, text ?? !option.negate]));
  }
  return uses;
}
