import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";

interface PickerProps {
  label: string;
  multiple?: boolean;
  onFiles(files: File[]): void;
}

/** A file input that looks like a button. It is emptied after each use, so that the same file can be chosen again. */
export function FilePicker({ label, multiple, onFiles }: PickerProps): VNode {
  const take = (input: HTMLInputElement): void => {
    if (input.files?.length) onFiles([...input.files]);
    input.value = "";
  };
  return (
    <label class="button">
      {label}
      <input class="unseen" type="file" multiple={multiple} onChange={(event) => take(event.currentTarget)} />
    </label>
  );
}

export function DropZone({ children, ...picker }: PickerProps & { children: ComponentChildren }): VNode {
  const [isOver, setOver] = useState(false);
  const drop = (event: DragEvent): void => {
    event.preventDefault();
    setOver(false);
    if (event.dataTransfer?.files.length) picker.onFiles([...event.dataTransfer.files]);
  };
  return (
    <div
      class={isOver ? "drop over" : "drop"}
      onDragOver={() => setOver(true)}
      onDragLeave={() => setOver(false)}
      onDrop={drop}
    >
      {children}
      <FilePicker {...picker} />
    </div>
  );
}
