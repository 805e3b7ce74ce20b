import type { VNode } from "preact";
import { formatWork } from "../work-file.js";
import { NEW_WORK } from "../work.js";
import { ChoiceView } from "./choice-view.js";
import { DataView, Welcome } from "./data-view.js";
import { Questions } from "./dialog.js";
import { FilePicker } from "./drop-zone.js";
import { EarlierWork } from "./earlier-work.js";
import { guarded, openWork } from "./files.js";
import { RiskView } from "./risk-view.js";
import { isUnkept, replaceWork, writing } from "./session.js";
import { TABS, type Tab, download, future, goTo, notice, past, redo, tab, trouble, undo, work } from "./state.js";
import { StudyView } from "./study-view.js";
import { IS_OFFLINE } from "./workers.js";

const VIEWS: Readonly<Record<Tab, () => VNode>> = {
  data: DataView,
  risk: RiskView,
  choice: ChoiceView,
  study: StudyView,
};

const saveWork = (): void => void guarded(async () => download("work.tailfolio.json", await formatWork(work.value)));

async function startAgain(): Promise<void> {
  await replaceWork(NEW_WORK, "This is new work.");
  if (work.value.files.length === 0) goTo("data");
}

function Dismiss({ message }: { message: typeof notice }): VNode {
  return (
    <button type="button" class="remove" aria-label="Dismiss" onClick={() => (message.value = "")}>
      ×
    </button>
  );
}

/** At the foot of the window, wherever the page is scrolled to. */
function Messages(): VNode {
  return (
    <div class="messages" role="status" aria-busy={writing.value > 0}>
      {isUnkept.value && (
        <p class="callout refusal">
          This browser cannot keep your work over a reload; its storage may be full. Save it to a file, or delete some
          under Earlier work.
        </p>
      )}
      {trouble.value && (
        <p class="callout refusal">
          {trouble.value} <Dismiss message={trouble} />
        </p>
      )}
      {notice.value && (
        <p class="callout">
          {notice.value} <Dismiss message={notice} />
        </p>
      )}
    </div>
  );
}

function Licences(): VNode {
  const save = (): void => download("licences.txt", document.getElementById("licences")?.textContent ?? "");
  const label = "Licences of the libraries in this page";
  return (
    <footer class="hint">
      {IS_OFFLINE ? (
        <button type="button" class="link" onClick={save}>
          {label}
        </button>
      ) : (
        <a href="licences.txt" target="_blank">
          {label}
        </a>
      )}
    </footer>
  );
}

export function App(): VNode {
  const hasFiles = work.value.files.length > 0;
  const View = hasFiles ? VIEWS[tab.value] : Welcome;
  return (
    <>
      <header class="bar">
        <h1 class="brand">Tailfolio</h1>
        <nav aria-label="Questions">
          {hasFiles &&
            Object.entries(TABS).map(([name, title]) => (
              <a key={name} href={`#/${name}`} aria-current={name === tab.value ? "page" : undefined}>
                {title}
              </a>
            ))}
        </nav>
        <div class="actions">
          <button type="button" class="button repeats" aria-disabled={past.value.length === 0} onClick={undo}>
            Undo
          </button>
          <button type="button" class="button repeats" aria-disabled={future.value.length === 0} onClick={redo}>
            Redo
          </button>
          <FilePicker label="Open work" onFiles={([file]) => openWork(file)} />
          <button type="button" class="button" disabled={!hasFiles} onClick={saveWork}>
            Save work
          </button>
          <EarlierWork />
          <button type="button" class="button" disabled={!hasFiles} onClick={() => void startAgain()}>
            New
          </button>
        </div>
      </header>
      <main>
        <View />
        <Licences />
      </main>
      <Messages />
      <Questions />
    </>
  );
}
