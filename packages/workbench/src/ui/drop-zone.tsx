import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import { receive } from "./files.js";

interface PickerProps {
  label: string;
  /** For a screen reader, where the label alone does not say what the file is for. */
  name?: string;
  multiple?: boolean;
  onFiles(files: readonly File[]): Promise<unknown>;
}

async function filesUnder(entry: FileSystemEntry): Promise<File[]> {
  if (entry.isFile)
    return [await new Promise((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject))];
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const entries: FileSystemEntry[] = [];
  for (let count = -1; count < entries.length;) {
    count = entries.length;
    entries.push(...(await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject))));
  }
  const shown = entries.filter(({ name }) => !/^(\.|~\$|Thumbs\.db$|desktop\.ini$)/.test(name));
  return (await Promise.all(shown.sort((a, b) => a.name.localeCompare(b.name)).map(filesUnder))).flat();
}

/** Takes the files of a drop, with those inside its folders. Dropped text is left to the field that it lands in. */
export function takeDrop(event: DragEvent, take: PickerProps["onFiles"]): void {
  const items = [...(event.dataTransfer?.items ?? [])].filter(({ kind }) => kind === "file");
  if (event.defaultPrevented || items.length === 0) return;
  event.preventDefault();
  // The items can be read only during the event.
  const found = items.map((item) => {
    const entry = item.webkitGetAsEntry();
    return entry?.isDirectory ? filesUnder(entry).catch(() => []) : (item.getAsFile() ?? []);
  });
  void Promise.all(found).then((files) => receive(files.flat(), take));
}

/** A file input that looks like a button. It is emptied after each use, so that the same file can be chosen again. */
export function FilePicker({ label, name, multiple, onFiles }: PickerProps): VNode {
  const take = (input: HTMLInputElement): void => {
    if (input.files?.length) void receive([...input.files], onFiles);
    input.value = "";
  };
  return (
    <label class="button">
      {label}
      <input
        class="unseen"
        type="file"
        aria-label={name}
        multiple={multiple}
        onChange={(event) => take(event.currentTarget)}
      />
    </label>
  );
}

export function DropZone({ children, ...picker }: PickerProps & { children: ComponentChildren }): VNode {
  const [isOver, setOver] = useState(false);
  return (
    <div
      class={isOver ? "drop over" : "drop"}
      onDragOver={() => setOver(true)}
      onDragLeave={() => setOver(false)}
      onDrop={(event) => (setOver(false), takeDrop(event, picker.onFiles))}
    >
      {children}
      <FilePicker {...picker} />
    </div>
  );
}
