// The warning before a resume, from this computer too: not every board has a buzzer.

const BEEP_S = 0.12;
const EVERY_MS = 250;
let audio;
let timer = null;

function beep() {
  if (!audio) return;
  const tone = new OscillatorNode(audio, { type: "square", frequency: 1800 });
  tone.connect(new GainNode(audio, { gain: 0.2 })).connect(audio.destination);
  tone.start();
  tone.stop(audio.currentTime + BEEP_S);
}

export function soundWarning({ phase }) {
  if (phase !== "warning") {
    clearInterval(timer);
    timer = null;
  } else if (timer === null) {
    beep();
    timer = setInterval(beep, EVERY_MS);
  }
}

// A browser lets a page make sound only once it has been clicked.
for (const id of ["resume", "offers"]) document.getElementById(id).addEventListener("click", () => (audio ??= new AudioContext()));
