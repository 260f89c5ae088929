// Serves a folder on localhost: at the given port, or else at the first free one from 8000.
import { context } from "esbuild";

const [servedir, port] = process.argv.slice(2);
try {
  const server = await (
    await context({})
  ).serve({ servedir, host: "127.0.0.1", port: port ? Number(port) : undefined });
  console.log(`The calculators and the manual are at http://localhost:${server.port}/ (Ctrl-C stops this)`);
} catch (error) {
  console.error(`cannot serve the site: ${error instanceof Error ? error.message : error}`);
  process.exit(1);
}
