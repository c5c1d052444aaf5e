// Opens things in the user's browser, when there is a user and a browser.

/** Whether someone sits at this machine's own screen, as opposed to a script, CI or SSH. */
export function personIsAtDesktop(): boolean {
  const isSet = (name: string) => Boolean(Deno.env.get(name));
  if (!Deno.stderr.isTerminal() || isSet("CI") || Deno.env.get("BROWSER") === "none") return false;
  if (Deno.build.os === "darwin" || Deno.build.os === "windows") return !isSet("SSH_CONNECTION");
  return isSet("DISPLAY") || isSet("WAYLAND_DISPLAY");
}

/**
 * Shows an address, or a file by its absolute path, without waiting for the browser. Resolves to
 * whether a program could be started for it.
 */
export async function openInBrowser(target: string): Promise<boolean> {
  const { spawn } = await import("node:child_process");
  const openers: Record<string, string> = { darwin: "open", windows: "explorer.exe" };
  // Detached, or Ctrl-C in our terminal would close a browser that we happened to start.
  const options = { stdio: "ignore", detached: true } as const;
  const opener = spawn(openers[Deno.build.os] ?? "xdg-open", [target], options);
  opener.unref();
  return await new Promise((resolve) => {
    opener.once("spawn", () => resolve(true)).once("error", () => resolve(false));
  });
}
