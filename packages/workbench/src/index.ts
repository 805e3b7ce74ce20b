export { formatWork, parseWork } from "./work-file.js";
export {
  type Account,
  type Choice,
  type DataFile,
  type Form,
  type LimitRow,
  type Position,
  WORK_FORMAT,
  type Work,
} from "./work.js";
