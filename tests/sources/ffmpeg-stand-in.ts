// @ts-nocheck: tests carry no type annotations.
// Takes ffmpeg's arguments for a camera on macOS or Windows, and lists or refuses by the rules of
// ffmpeg's avfoundation and dshow inputs. If they would film, it prints a test pattern to film.
// STAND_IN holds the camera's modes: [size, lowest, highest], as rates on macOS, and on Windows as
// intervals in ticks of 100 ns, with the format after them.
const modes = JSON.parse(Deno.env.get("STAND_IN"));
const given = (name) => Deno.args.includes(name) && Deno.args[Deno.args.indexOf(name) + 1];
const [size, fps] = [given("-video_size"), Number(given("-framerate") || 29.97)];

function refuse(level, ...lines) {
  for (const line of lines) console.error(`[in#0 @ 0x1] [${level}] ${line}`);
  Deno.exit(1);
}

if (given("-f") === "avfoundation") {
  if (given("-list_devices")) refuse("info", "[0] Built-in Camera", "[1] Capture screen 0");
  const sized = modes.filter(([own]) => own === size);
  if (!sized.some(([, , top]) => Math.abs(top - fps) < 0.01)) {
    refuse(
      "error",
      `Selected ${sized.length ? "framerate" : "video size"} is not supported by the device.`,
      "Supported modes:",
      ...modes.map(([own, low, top]) => `  ${own}@[${low.toFixed(6)} ${top.toFixed(6)}]fps`),
    );
  }
} else {
  const rate = (ticks) => Number((1e7 / ticks).toPrecision(6));
  const name = (format) => format === "mjpeg" ? "vcodec=mjpeg" : `pixel_format=${format}`;
  if (given("-list_devices")) refuse("info", '"Cam" (video)', '  Alternative name "@device_1"');
  if (given("-i") !== "video=@device_1") refuse("error", "Could not find video device with name");
  if (given("-list_options")) {
    const line = ([own, longest, shortest, format]) =>
      `  ${name(format)}  min s=${own} fps=${rate(longest)} max s=${own} fps=${rate(shortest)}`;
    refuse("info", ...modes.map(line));
  }
  const [ticks, wanted] = [Math.floor(1e7 / fps), given("-vcodec") || given("-pixel_format")];
  const fits = ([own, longest, shortest, format]) =>
    own === size && format === wanted && ticks <= longest && ticks >= shortest;
  if (!modes.some(fits)) refuse("error", "Could not set video options");
}
console.log(`testsrc2=${size}:r=${fps}`);
