// For scripts/lint. It is CommonJS so that NODE_PATH can lead to the packages under target/.
const js = require("@eslint/js");
const globals = require("globals");

module.exports = [
  { ignores: ["**/target/"] },
  js.configs.recommended,
  { files: ["**/*.js"], languageOptions: { globals: globals.browser } },
  { files: ["**/*.mjs"], languageOptions: { globals: globals.node } },
  // These send some of their functions to a page, to be run there.
  { files: ["kinemacro-cli/tests/browser/*.mjs"], languageOptions: { globals: globals.browser } },
];
