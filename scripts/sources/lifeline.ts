// Ends a child process when this program is killed outright, and so can do nothing itself.
//
// An ffmpeg that writes learns of that from its broken pipe, but one that waits on a silent camera
// would hold the camera for ever. So a shell waits on a pipe that only our death closes.

/** Ties the process to this one, where Deno may start a shell. Dispose of it once that has ended. */
export function lifelineTo(pid: number): AsyncDisposable | null {
  const [command, ...args] = Deno.build.os === "windows"
    ? ["cmd", "/d", "/c", `set /p line= & taskkill /f /pid ${pid}`]
    : ["/bin/sh", "-c", `read line; kill -9 ${pid}`];
  if (Deno.permissions.querySync({ name: "run", command }).state !== "granted") return null;
  let watcher: Deno.ChildProcess;
  try {
    const streams = { stdin: "piped", stdout: "null", stderr: "null" } as const;
    watcher = new Deno.Command(command, { args, ...streams, detached: true }).spawn();
  } catch {
    // A system without a shell can still film.
    return null;
  }
  return {
    async [Symbol.asyncDispose]() {
      // Killed before its pipe is closed, as the id may by now be another process's.
      try {
        watcher.kill("SIGKILL");
      } catch {
        // It has ended already.
      }
      await watcher.status;
      await watcher.stdin.close().catch(() => {});
    },
  };
}
