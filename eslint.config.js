import js from "@eslint/js";
import globals from "globals";

// The folders of the interview's code, lowest first. A module imports from its own and from those before it.
const FOLDERS = ["common", "device", "kinds", "log", "training", "screen", "online", "home"];
const importsGoOneWay = FOLDERS.slice(0, -1).map((folder, place) => ({
  files: [`fieldwork/static/interview/${folder}/*.js`],
  rules: {
    "no-restricted-imports": [
      "error",
      { patterns: FOLDERS.slice(place + 1).map((later) => `../${later}/*`) },
    ],
  },
}));

export default [
  js.configs.recommended,
  ...importsGoOneWay,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: ["error", "smart"],
      "prefer-const": "error",
      "no-restricted-properties": ["error", { property: "innerHTML" }, { property: "insertAdjacentHTML" }],
    },
  },
  {
    files: ["**/service-worker.js"],
    languageOptions: { globals: { ...globals.serviceworker, RELEASE: "readonly" } },
  },
];
