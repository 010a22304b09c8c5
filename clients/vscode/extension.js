// Starts the language server, which does all the work but showing the picture.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");
const { Picture } = require("./picture.js");

let client;

function activeDocument() {
  const document = vscode.window.activeTextEditor?.document;
  if (!document) throw new Error("Open a graph or its plan first.");
  return document.uri;
}

async function restart(picture) {
  await client?.dispose().catch(() => {});
  const settings = vscode.workspace.getConfiguration("nearopt");
  const command = settings.get("path");
  const patterns = [settings.get("files"), "**/nearopt.toml"];
  client = new LanguageClient(
    "nearopt",
    { command, args: ["serve"] },
    {
      documentSelector: patterns.map((pattern) => ({ scheme: "file", pattern })),
      initializationOptions: settings.get("options"),
      middleware: {
        // A command from the palette has no argument.
        executeCommand: (name, given, next) =>
          next(name, given.length > 0 ? given : [activeDocument().toString()]),
        // The server has lenses fetched again whenever a solution may have changed.
        provideCodeLenses: (document, token, next) => {
          picture.refresh();
          return next(document, token);
        },
      },
    },
  );
  await client.start().catch(() => {
    vscode.window.showErrorMessage(`Cannot run ${command}. Install it, or set nearopt.path.`);
  });
}

exports.activate = async (context) => {
  const picture = new Picture((uri) =>
    client.sendRequest("workspace/executeCommand", {
      command: "nearopt.picture",
      arguments: [uri.toString()],
    }),
  );
  context.subscriptions.push(
    vscode.commands.registerCommand("nearopt.showPicture", () => picture.show(activeDocument())),
    vscode.commands.registerCommand("nearopt.restart", () => restart(picture)),
    vscode.workspace.onDidChangeTextDocument(() => picture.refresh()),
    vscode.workspace.onDidChangeConfiguration(
      (change) => change.affectsConfiguration("nearopt") && restart(picture),
    ),
  );
  await restart(picture);
};

exports.deactivate = () => client?.dispose();
