const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/**
 * Starts `dunelab lsp`, which passes over the JSON files that are not graphs.
 * @param {vscode.ExtensionContext} context
 * @returns {Promise<void>}
 */
exports.activate = async (context) => {
  const command = vscode.workspace.getConfiguration("dunelab").get("path", "dunelab");
  const documentSelector = ["wgsl", "wesl", "json", "jsonc"].map((language) => ({ scheme: "file", language }));
  const client = new LanguageClient("dunelab", { command, args: ["lsp"] }, { documentSelector });
  context.subscriptions.push(client);
  await client.start();
};
