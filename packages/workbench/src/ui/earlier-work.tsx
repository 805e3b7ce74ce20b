import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { counted } from "../wording.js";
import { type Work, isBlank } from "../work.js";
import { Dialog, ask } from "./dialog.js";
import { earlierWorks, forgetWork, listWorks, replaceWork } from "./session.js";
import type { StoredWork } from "./storage.js";

const MOST_NAMED = 3;

function titleOf({ files, account }: Work): string {
  const names = files.slice(0, MOST_NAMED).map(({ name }) => name);
  const rows = account.positions.filter((position) => !isBlank(position)).length;
  const more = files.length > MOST_NAMED ? [counted(files.length - MOST_NAMED, "more file")] : [];
  return [...names, ...more, ...(rows > 0 ? [counted(rows, "position")] : [])].join(", ") || "Settings without files";
}

async function remove(record: StoredWork): Promise<void> {
  if (await ask(`Delete ${titleOf(record.work)} from this browser? That cannot be undone.`, ["Delete it"]))
    await forgetWork(record);
}

/** What other tabs have, and what New and Open work put aside. */
export function EarlierWork(): VNode {
  const [isOpen, setOpen] = useState(false);
  useEffect(() => void (isOpen && listWorks()), [isOpen]);
  const open = ({ work }: StoredWork): void => {
    setOpen(false);
    void replaceWork(work, "The earlier work is open.");
  };
  return (
    <>
      <button type="button" class="button" onClick={() => setOpen(true)}>
        Earlier work
      </button>
      {isOpen && (
        <Dialog label="Earlier work" onClose={() => setOpen(false)}>
          <h2>Earlier work in this browser</h2>
          {earlierWorks.value.length === 0 && <p>There is none but what you see.</p>}
          <ul class="works">
            {earlierWorks.value.map((record) => (
              <li key={record.id}>
                <button type="button" class="link" onClick={() => open(record)}>
                  {titleOf(record.work)}
                </button>
                <span class="hint">
                  {record.changed > 0 ? new Date(record.changed).toLocaleString() : "from an earlier version"}
                </span>
                <button
                  type="button"
                  class="remove"
                  aria-label={`Delete ${titleOf(record.work)}`}
                  onClick={() => void remove(record)}
                >
                  ×
                </button>
              </li>
            ))}
          </ul>
          <button type="button" class="button" onClick={() => setOpen(false)}>
            Close
          </button>
        </Dialog>
      )}
    </>
  );
}
