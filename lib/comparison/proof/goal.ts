/**
 * Something to prove, from all of its parts or from any one. Goals may depend on each other in a circle, as those of a
 * recursive schema do, and hold unless something refutes them. A queue does the work, so depth costs no stack.
 */
export class Goal {
  static readonly REFUTED = new Goal('any', () => []);

  private parts: readonly Goal[] | undefined;
  private isRefuted = false;
  /** With `any`, the index of the part that is being tried. */
  private tried = 0;
  private readonly dependents: Goal[] = [];

  /** `findParts` is called at most once, when the goal is first needed. */
  constructor(
    private readonly needs: 'all' | 'any',
    private readonly findParts: () => readonly Goal[],
  ) {}

  /** Whether nothing refutes the goal. `findParts` must not call this. */
  holds(): boolean {
    const unopened: Goal[] = [this];
    /** Goals that have a part which has just been refuted. */
    const shaken: Goal[] = [];
    const refute = (goal: Goal): void => {
      goal.isRefuted = true;
      for (const dependent of goal.dependents.splice(0)) shaken.push(dependent);
    };
    const rely = (goal: Goal, part: Goal | undefined): void => {
      if (!part) refute(goal);
      else if (part.isRefuted) shaken.push(goal);
      else {
        part.dependents.push(goal);
        unopened.push(part);
      }
    };
    while (shaken.length + unopened.length > 0) {
      const hit = shaken.pop();
      if (hit) rely(hit, hit.needs === 'any' ? hit.parts![++hit.tried] : undefined);
      else {
        const goal = unopened.pop()!;
        if (goal.parts) continue;
        goal.parts = goal.findParts();
        for (const part of goal.needs === 'all' ? goal.parts : [goal.parts[0]]) rely(goal, part);
      }
    }
    return !this.isRefuted;
  }
}
