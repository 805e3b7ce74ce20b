import { simulatedPrices } from "@tailfolio/data";
import type { Command } from "commander";

export function configure(command: Command): void {
  command.action(() => void process.stdout.write(simulatedPrices()));
}
