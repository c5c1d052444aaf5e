// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { textOf, waitForText, withPage } from "../support/browser.ts";
import { greyFrame, openViewer, panelOf, until } from "./open-viewer.ts";

const MARKUP = `<img src=x onerror="alert(1)"></script>&amp;`;

/** The colour on the screen at a pixel of a picture of the given size. */
function colorAt(page, point, size) {
  return page.$eval(
    "#picture",
    (canvas, [x, y], [width, height]) => {
      const scale = Math.min(canvas.width / width, canvas.height / height);
      const column = canvas.width / 2 + (x + 0.5 - width / 2) * scale;
      const row = canvas.height / 2 + (y + 0.5 - height / 2) * scale;
      return [...canvas.getContext("2d").getImageData(column, row, 1, 1).data.slice(0, 3)];
    },
    point,
    size,
  );
}

/** Into how many pieces the plot's line is broken. */
function traceRuns(page) {
  return page.$eval("#plot", (canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const columns = Array(canvas.width).fill(" ");
    for (let at = 0; at < data.length; at += 4) {
      if (data[at] < 100 && data[at + 2] > 200) columns[at / 4 % canvas.width] = "#";
    }
    return columns.join("").trim().split(/ +/).length;
  });
}

Deno.test("the page in Chromium", async (test) => {
  await using opened = await openViewer({ subject: MARKUP });
  const { viewer, events } = opened;
  const views = [
    { name: "Camera", shapes: [{ kind: "dot", at: [10, 30], color: "#ff0000", radiusPx: 0.4 }] },
    { name: "Other", shapes: [], picture: greyFrame(0, 200).picture },
  ];
  const reported = async (expected) => {
    await until(() => events.length >= expected.length);
    assert.deepEqual(events.splice(0), expected);
  };

  await withPage(viewer.url, async (page, log) => {
    await test.step("shows the picture, the overlay on its pixel, and the reading", async () => {
      await waitForText(page, "#status", "Waiting");
      viewer.show(greyFrame(0, 80), () => panelOf("123.45", { views }), 123.45);
      await waitForText(page, "#readout", "123.45°");
      assert.deepEqual(await colorAt(page, [10, 30], [64, 48]), [255, 0, 0]);
      assert.deepEqual(await colorAt(page, [11, 30], [64, 48]), [80, 80, 80]);
    });

    await test.step("switches views while paused, by key and by button", async () => {
      await page.keyboard.press("v");
      await until(async () => (await colorAt(page, [10, 30], [64, 48]))[1] === 200);
      await page.click("#views button");
      await until(async () => (await colorAt(page, [10, 30], [64, 48]))[1] === 0);
    });

    await test.step("passes on keys and buttons, in order", async () => {
      for (const key of ["r", "C", "x", "Space", "ArrowRight", "Backspace"]) {
        await page.keyboard.press(key);
      }
      await reported(["record", "plane", "pause", "step", "quit"]);

      await page.click("button[data-action=record]");
      await page.keyboard.press("Space");
      await page.keyboard.down("Control");
      await page.keyboard.press("c");
      await page.keyboard.up("Control");
      for (let repeat = 0; repeat < 3; repeat++) await page.keyboard.down("r");
      await page.keyboard.up("r");
      await page.keyboard.press("Backspace");
      await reported(["record", "pause", "record", "quit"]);
    });

    await test.step("seeks, and follows the frame on show", async () => {
      await page.click("#seek");
      await until(() => events.length > 0);
      assert.ok(Math.abs(events.pop() - 49.5) < 2);
      viewer.show(greyFrame(60, 80), () => panelOf("60"));
      await until(() => page.$eval("#seek", (bar) => bar.value === "60"));
    });

    await test.step("a lost marker clears the reading and leaves a gap in the plot", async () => {
      const status = { text: "The vertex (id 9) is missing", tone: "warning" };
      const lost = (index) => index % 100 >= 70;
      for (let index = 0; index < 300; index++) {
        const describe = () => lost(index) ? panelOf(null, { status }) : panelOf("90");
        viewer.show(greyFrame(index, 80), describe, lost(index) ? null : 90 + index / 10);
      }
      await waitForText(page, "#position", "frame 299");
      assert.equal(await textOf(page, "#status"), status.text);
      assert.equal(await textOf(page, "#readout"), "–");
      assert.equal(await traceRuns(page), 3);
    });

    await test.step("frames that a seek skips are no gap", async () => {
      for (const index of [0, 1, 2, 200, 201]) {
        viewer.show(greyFrame(index, 80), () => panelOf("9"), 9);
      }
      await waitForText(page, "#position", "frame 201");
      const opacity = (canvas) =>
        Math.min(
          ...canvas.getContext("2d").getImageData(canvas.width / 3, 0, 9, canvas.height / 2)
            .data.filter((_, i) => i % 4 === 3 && i > 4 * 9 * 14),
        );
      assert.deepEqual([await traceRuns(page), await page.$eval("#plot", opacity)], [2, 0]);
    });

    await test.step("shows the recording light and dropped frames", async () => {
      assert.equal(await textOf(page, "#recording"), "Not recording");
      viewer.update({ recording: "recording", droppedFrames: 3 });
      await waitForText(page, "#recording", "Recording");
      assert.equal(await textOf(page, "#dropped"), "3 dropped");
    });

    await test.step("names stay text", async () => {
      const figure = { label: MARKUP, text: MARKUP, unit: MARKUP };
      viewer.notify(MARKUP);
      viewer.update({ buttons: [{ action: MARKUP, label: MARKUP, key: "m" }] });
      viewer.show(greyFrame(0, 80), () => ({
        views: [{ name: MARKUP, shapes: [] }, { name: MARKUP, shapes: [] }],
        readout: { label: MARKUP, text: "-179.99", unit: "°" },
        figures: [figure],
        status: { text: MARKUP, tone: "good" },
        progress: { label: MARKUP, fraction: 0.5 },
      }));
      await waitForText(page, "#status", MARKUP);
      for (const part of ["#subject", "#notices", "#buttons span", "#views button", "dt"]) {
        assert.equal(await textOf(page, part), MARKUP);
      }
      assert.equal(await page.$$eval("img", (images) => images.length), 1);
      await page.keyboard.press("m");
      await reported([MARKUP]);
    });

    await test.step("fits wide and narrow windows", async () => {
      for (const [width, height] of [[1920, 1080], [800, 500], [320, 640]]) {
        await page.setViewport({ width, height });
        const overflowing = await page.$$eval(
          "html, #readout, aside",
          (parts) => parts.filter((part) => part.scrollWidth > part.clientWidth).map(String),
        );
        assert.deepEqual(overflowing, [], `at ${width} px`);
        const box = await (await page.$("#picture")).boundingBox();
        assert.ok(box.width > width / 2 && box.height > 150 && box.y + box.height < height);
      }
    });

    await test.step("the picture returns after a window that had no room for it", async () => {
      for (const [width, height] of [[10, 10], [1280, 800]]) {
        await page.setViewport({ width, height });
        viewer.show(greyFrame(0, 80), () => panelOf(`${height}`));
        await waitForText(page, "#readout", `${height}`);
      }
      assert.deepEqual(await colorAt(page, [30, 20], [64, 48]), [80, 80, 80]);
    });

    await test.step("a page that is left stops watching, and catches up on return", async () => {
      await until(() => viewer.watched);
      await page.goto("about:blank");
      await until(() => !viewer.watched);
      viewer.show(greyFrame(0, 80), () => panelOf("66.60"));
      await page.goBack();
      await waitForText(page, "#readout", "66.60");
    });

    await test.step("ends with the last frame, marked as past", async () => {
      viewer.show(greyFrame(1, 80), () => panelOf("77.70"));
      await viewer.close("Saved 2 frames");
      await page.waitForSelector("body.ended");
      assert.equal(await page.$$eval("button:enabled", (buttons) => buttons.length), 0);
      assert.equal(await textOf(page, "#farewell"), "Saved 2 frames");
      assert.equal(await textOf(page, "#readout-text"), "77.70");
    });

    assert.deepEqual(log.problems, []);
    assert.deepEqual(
      log.requests.filter((url) => !url.startsWith(viewer.url) && url !== "about:blank"),
      [],
    );
  });
});
