import { createHash } from "node:crypto";
import { type Content, Html, html } from "./html.ts";
import style from "./page.css" with { type: "text" };
import buttons from "./page-script.js" with { type: "text" };
import turningView from "./turning-view.js" with { type: "text" };

/** One self-contained HTML document, which loads nothing and may run only its own script. */
export function renderPage(page: { title: string; subtitle?: string; body: Content }): string {
  // A browser hashes the script after it has turned Windows line ends into plain ones.
  const code = (buttons + turningView).replaceAll("\r\n", "\n");
  const policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; " +
    `script-src 'sha256-${createHash("sha256").update(code).digest("base64")}'`;
  // deno-fmt-ignore
  return html`<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="generator" content="Goniotag">
<link rel="icon" href="data:,">
<title>${page.title}</title>
<style>${new Html(style)}</style>
</head>
<body>
<header><p class="brand">Goniotag</p><h1>${page.title}</h1><p>${page.subtitle}</p></header>
<main>${page.body}</main>
<script type="module">${new Html(code)}</script>
</body>
</html>
`.markup;
}
