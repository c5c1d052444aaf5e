// Runs in the page: the buttons that save a plot as SVG and a table as CSV, and printing.

function plotFile(button) {
  const svg = button.closest("figure").querySelector("svg");
  return new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" });
}

function tableFile(button) {
  const packed = Uint8Array.from(atob(button.dataset.csv), (letter) => letter.charCodeAt(0));
  const text = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(text, { headers: { "content-type": "text/csv" } }).blob();
}

for (const button of document.querySelectorAll("button[data-save]")) {
  button.addEventListener("click", async () => {
    const link = document.createElement("a");
    link.href = URL.createObjectURL(await (button.dataset.csv ? tableFile : plotFile)(button));
    link.download = button.dataset.save;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  });
}

addEventListener("beforeprint", () => {
  for (const fold of document.querySelectorAll("details")) fold.open = true;
});
