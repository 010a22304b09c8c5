// A panel with the picture of one document's graph.

const vscode = require("vscode");

const PAUSE_MS = 300;

function escaped(text) {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

// As an image, and with no scripts allowed, nothing in a name can run.
function page(body) {
  return `<!DOCTYPE html>
    <meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
    <style>img { display: block; margin: auto; max-width: 100%; max-height: 100vh }</style>
    ${body}`;
}

exports.Picture = class {
  #draw;
  #panel;
  #uri;
  #timer;

  /** `draw` resolves to the SVG for a document's URI. */
  constructor(draw) {
    this.#draw = draw;
  }

  show(uri) {
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    if (this.#panel) {
      this.#panel.reveal(undefined, true);
    } else {
      this.#panel = vscode.window.createWebviewPanel("nearopt.picture", "", place);
      this.#panel.onDidDispose(() => (this.#panel = undefined));
    }
    this.#uri = uri;
    this.#panel.title = `Picture of ${uri.path.split("/").pop()}`;
    this.refresh();
  }

  /** Draws again once typing pauses. A picture that a later one has overtaken is dropped. */
  refresh() {
    if (!this.#panel) return;
    clearTimeout(this.#timer);
    const timer = setTimeout(async () => {
      const body = await this.#draw(this.#uri).then(
        (svg) =>
          `<img alt="The graph" src="data:image/svg+xml;base64,${Buffer.from(svg).toString("base64")}">`,
        (error) => `<p>${escaped(error.message)}</p>`,
      );
      if (this.#panel && this.#timer === timer) this.#panel.webview.html = page(body);
    }, PAUSE_MS);
    this.#timer = timer;
  }
};
