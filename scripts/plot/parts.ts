// The pieces that pages are made of. All text given to them is escaped.
import { type Content, Html, html, piecesOf } from "./html.ts";
import type { PagePlot, Plot } from "./plot.ts";
import { plotToSvg } from "./plot-to-svg.ts";

/** A heading and what belongs under it. */
export function section(title: string, ...content: Content[]): Html {
  return html`<section><h2>${title}</h2>${content}</section>\n`;
}

/** What a reader opens only if need be. It is printed open. */
export function folded(title: string, ...content: Content[]): Html {
  return html`<details><summary>${title}</summary>${content}</details>\n`;
}

/** Pieces two abreast, or one under the other on a narrow screen. */
export function columns(...content: Content[]): Html {
  const pieces = piecesOf(content).map((one) =>
    typeof one === "string" ? one : { ...one, half: true }
  );
  return html`<div class="columns">${new Html(pieces)}</div>`;
}

/** The few figures that a reader wants first, in large type. */
export function headline(figures: { label: string; value: string; detail?: string }[]): Html {
  const tiles = figures.map(({ label, value, detail }) =>
    html`
      <div>
        <dt>${label}</dt>
        <dd>${value}<small>${detail}</small></dd>
      </div>
    `
  );
  return html`<dl class="headline">${tiles}</dl>`;
}

/** Names and their values. Those without a value are left out. */
export function facts(entries: [label: string, value: Content][]): Html {
  const rows = entries.filter(([, value]) => value || value === 0)
    .map(([label, value]) =>
      html`
        <dt>${label}</dt>
        <dd>${value}</dd>
      `
    );
  return html`<dl class="facts">${rows}</dl>`;
}

/** Warnings that the reader should see before trusting the figures. */
export function notices(texts: readonly string[]): Html {
  return html`${texts.map((text) => html`<p class="notice">${text}</p>`)}`;
}

/** A figure, with its caption and any button under it. */
export function captioned(content: Content, ...caption: Content[]): Html {
  return html`<figure>${content}<figcaption>${caption}</figcaption></figure>\n`;
}

/** A name for a saved file that every system accepts. */
export function saveName(name: string, extension: string): string {
  return `${name.replace(/[^\p{L}\p{N}_]+/gu, "-").replace(/^-|-$/g, "")}.${extension}`;
}

/**
 * A plot with a caption and a button that saves it as `name`.svg. A `half` one goes in
 * {@link columns}; a full one is drawn twice, so that its text stays legible on a phone.
 */
export async function plotFigure(
  plot: Plot,
  { name, caption, half }: { name: string; caption: string; half?: boolean },
): Promise<Html> {
  const draw = async (width: number, height: number) =>
    new Html(await plotToSvg({ ...plot, width, height: plot.height ?? height }));
  const view = (kind: string, svg: Html) =>
    html`<div class="${kind}" role="img" aria-label="${caption}">${svg}</div>`;
  const views = half
    ? view("half", await draw(450, 330))
    : [view("wide", await draw(960, 340)), view("narrow", await draw(400, 300))];
  return svgFigure(views, name, caption);
}

/** The content with its plots drawn. Their files' names start with `stem`. */
export async function drawn(stem: string, content: Content): Promise<Html> {
  const draw = async (plot: PagePlot) =>
    (await plotFigure(plot, { ...plot, name: `${stem} ${plot.name}` })).markup;
  return new Html(
    await Array.fromAsync(piecesOf(content), (one) => typeof one === "string" ? one : draw(one)),
  );
}

/** SVG with a caption and a button that saves it as `name`.svg. */
export function svgFigure(views: Content, name: string, caption: string): Html {
  const button = html`<button data-save="${saveName(name, "svg")}">Save SVG</button>`;
  return captioned(views, caption, button);
}

/** A picture, embedded in the page. */
export function pictureFigure(bytes: Uint8Array, type: `image/${string}`, caption: string): Html {
  const source = `data:${type};base64,${bytes.toBase64()}`;
  return captioned(html`<img src="${source}" alt="${caption}">`, caption);
}
