// Runs in the page: paths in space, drawn without perspective from a side that the reader turns.

const RADIANS_PER_PIXEL = 0.01;
const ARROWS = { ArrowLeft: [-10, 0], ArrowRight: [10, 0], ArrowUp: [0, -10], ArrowDown: [0, 10] };

for (const figure of document.querySelectorAll(".turning")) {
  const frames = JSON.parse(figure.dataset.frames),
    all = frames.flatMap(({ points }) => points ?? []);
  if (all.length === 0) continue;
  const [canvas, slider, output] = ["canvas", "input", "output"].map((tag) =>
    figure.querySelector(tag)
  );
  const [low, high] = [Math.min, Math.max].map((end) =>
    [0, 1, 2].map((axis) => end(...all.map((point) => point[axis])))
  );
  const centre = low.map((at, axis) => (at + high[axis]) / 2);
  const radius = Math.hypot(...high.map((at, axis) => at - centre[axis])) || 1;
  const pen = canvas.getContext("2d"), scale = 0.48 * canvas.height / radius;
  let yaw = 0.5, pitch = 0.35;

  const turned = ([x, y, z]) => {
    const depth = z * Math.cos(yaw) - x * Math.sin(yaw);
    return [x * Math.cos(yaw) + z * Math.sin(yaw), y * Math.cos(pitch) - depth * Math.sin(pitch)];
  };
  const place = (point) => {
    const [x, y] = turned(point.map((at, axis) => at - centre[axis]));
    return [canvas.width / 2 + scale * x, canvas.height / 2 + scale * y];
  };
  const stroke = (places, strokeStyle, lineWidth) => {
    Object.assign(pen, { strokeStyle, lineWidth, lineCap: "round", lineJoin: "round" }).beginPath();
    places.forEach((at, i) => at && pen[places[i - 1] ? "lineTo" : "moveTo"](...at));
    pen.stroke();
  };
  const draw = () => {
    pen.clearRect(0, 0, canvas.width, canvas.height);
    const armMm = Number((radius / 4).toPrecision(1)), [left, top] = [170, canvas.height - 170];
    Object.assign(pen, { font: "22px sans-serif", textAlign: "center", fillStyle: "#5b6675" });
    [..."xyz"].forEach((name, axis) => {
      const [x, y] = turned([0, 1, 2].map((k) => k === axis ? scale * armMm : 0));
      stroke([[left, top], [left + x, top + y]], "#8a94a3", 2);
      pen.fillText(name, left + 1.2 * x, top + 1.2 * y + 7);
    });
    pen.fillText(`Each axis: ${armMm} mm`, left, canvas.height - 10);
    frames.find(({ points }) => points).points.forEach((_, marker) =>
      stroke(frames.map(({ points }) => points && place(points[marker])), "#0072b2", 2)
    );
    const { timeS, angleDeg, points } = frames[slider.value], pose = points?.map(place) ?? [];
    stroke(pose, "#d55e00", 6);
    for (const [x, y] of pose) stroke([[x, y], [x + 0.1, y]], "#d55e00", 18);
    output.textContent = `${timeS.toFixed(2)} s: ${points ? `${angleDeg}°` : "no reading"}`;
  };
  const turn = (acrossPx, downPx) => {
    yaw -= RADIANS_PER_PIXEL * acrossPx;
    pitch += RADIANS_PER_PIXEL * downPx;
    draw();
  };
  canvas.addEventListener(
    "pointermove",
    (event) => event.buttons && turn(event.movementX, event.movementY),
  );
  canvas.addEventListener("keydown", (event) => {
    if (!ARROWS[event.key]) return;
    event.preventDefault();
    turn(...ARROWS[event.key]);
  });
  slider.addEventListener("input", draw);
  draw();
}
