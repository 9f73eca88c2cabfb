// Reads a valve's printed QR label, which holds the address of its log-a-test page.
const LABEL = /\/valves\/(\d+)\/log\/?$/;
const BETWEEN_LOOKS_MS = 150;

// The host is not compared: labels may have been printed under another name for the same server.
export function valveIdOn(label) {
  return Number(LABEL.exec(label.trim())?.[1]) || undefined;
}

export async function canScan() {
  return "BarcodeDetector" in self && (await BarcodeDetector.getSupportedFormats()).includes("qr_code");
}

// Shows the camera in `video` until it sees a label, or the video is hidden or leaves the page.
export async function scan(video) {
  const detector = new BarcodeDetector({ formats: ["qr_code"] });
  const camera = await navigator.mediaDevices.getUserMedia({ video: { facingMode: "environment" } });
  try {
    Object.assign(video, { srcObject: camera, muted: true, hidden: false });
    await video.play();
    while (video.isConnected && !video.hidden) {
      const id = (await detector.detect(video)).map((code) => valveIdOn(code.rawValue)).find(Boolean);
      if (id) return id;
      await new Promise((resolve) => setTimeout(resolve, BETWEEN_LOOKS_MS));
    }
    return undefined;
  } finally {
    video.hidden = true;
    for (const track of camera.getTracks()) track.stop();
  }
}
