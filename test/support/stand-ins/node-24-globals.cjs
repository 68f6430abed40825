// Node 24 does not start under Wine 8, so the app runs there on 22. These are STAND-INS for what that lacks.
globalThis.AsyncDisposableStack ??= class Stack {
  disposed = false;
  #steps = [];

  defer(step) {
    this.#steps.push(step);
  }

  move() {
    const moved = new Stack();
    moved.#steps = this.#steps.splice(0);
    return moved;
  }

  async disposeAsync() {
    this.disposed = true;
    while (this.#steps.length > 0) await this.#steps.pop()();
  }

  [Symbol.asyncDispose]() {
    return this.disposeAsync();
  }
};
