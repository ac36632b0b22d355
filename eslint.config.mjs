import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["*/", ".*/", "!pgdbook/", "!booktools/"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-eval": "error", "prefer-const": ["error", { destructuring: "all" }] } },
  // Views, twins and drawing parts get no browser globals: they also run with no DOM, for the still.
  {
    files: ["pgdbook/widgets/js/run/*.js", "pgdbook/widgets/js/draw/tree.js", "booktools/**/*.js"],
    languageOptions: { globals: globals.browser },
  },
];
