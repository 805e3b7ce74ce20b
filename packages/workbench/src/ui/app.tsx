import type { VNode } from "preact";
import { formatWork, parseWork } from "../work-file.js";
import { NEW_WORK } from "../work.js";
import { ChoiceView } from "./choice-view.js";
import { DataView, Welcome } from "./data-view.js";
import { FilePicker } from "./drop-zone.js";
import { RiskView } from "./risk-view.js";
import { TABS, type Tab, download, tab, trouble, work } from "./state.js";
import { StudyView } from "./study-view.js";

const VIEWS: Readonly<Record<Tab, () => VNode>> = {
  data: DataView,
  risk: RiskView,
  choice: ChoiceView,
  study: StudyView,
};

async function openWork([file]: File[]): Promise<void> {
  try {
    work.value = { ...parseWork(await file.text()), given: work.value.given };
    trouble.value = "";
  } catch (error) {
    trouble.value = `${file.name}: ${(error as Error).message}`;
  }
}

function startAgain(): void {
  if (confirm("Remove the files and all that you typed from this browser?"))
    work.value = { ...NEW_WORK, given: work.value.given };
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
          <FilePicker label="Open work" onFiles={(files) => void openWork(files)} />
          <button
            type="button"
            class="button"
            disabled={!hasFiles}
            onClick={async () => download("work.tailfolio.json", await formatWork(work.value))}
          >
            Save work
          </button>
          <button type="button" class="button" disabled={!hasFiles} onClick={startAgain}>
            New
          </button>
        </div>
      </header>
      <main>
        {trouble.value && (
          <p class="callout warning" role="alert">
            {trouble.value}
          </p>
        )}
        <View />
      </main>
    </>
  );
}
