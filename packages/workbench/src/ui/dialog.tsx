// A question, for what undo cannot take back or the page cannot guess.
import { signal } from "@preact/signals";
import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

interface Question {
  readonly text: string;
  readonly answers: readonly string[];
  resolve(answer: string | undefined): void;
}

const questions = signal<readonly Question[]>([]);

/** The answer that was chosen, or nothing for Cancel. */
export function ask<const Answer extends string>(
  text: string,
  answers: readonly Answer[],
): Promise<Answer | undefined> {
  return new Promise(
    (resolve) => (questions.value = [...questions.value, { text, answers, resolve: resolve as Question["resolve"] }]),
  );
}

export function Dialog(props: { label: string; children: ComponentChildren; onClose(): void }): VNode {
  const own = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const dialog = own.current;
    dialog?.showModal();
    // Closing gives the focus back to where it was.
    return () => dialog?.close();
  }, []);
  return (
    <dialog ref={own} aria-label={props.label} onCancel={props.onClose}>
      {props.children}
    </dialog>
  );
}

export function Questions(): VNode | null {
  const [question, ...waiting] = questions.value;
  if (!question) return null;
  const answer = (chosen?: string): void => {
    questions.value = waiting;
    question.resolve(chosen);
  };
  return (
    <Dialog key={question.text} label="A question" onClose={() => answer()}>
      <p>{question.text}</p>
      <div class="actions">
        {[...question.answers, undefined].map((each) => (
          <button key={each} type="button" class="button" onClick={() => answer(each)}>
            {each ?? "Cancel"}
          </button>
        ))}
      </div>
    </Dialog>
  );
}
