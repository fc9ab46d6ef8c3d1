"use strict";
// The steps of a launch that only a script can take. See 1EdTech's "LTI OIDC Login with LTI Client Side postMessages".
const step = document.getElementById("step").dataset;
const PATIENCE_MS = 8000;

// Gives the LMS's answer, or nothing. Its frame may still be loading, so it is asked until it answers.
function askStorage(subject, more) {
  let asking;
  return new Promise((resolve) => {
    const message = { subject, message_id: step.state, key: `state-${step.state}`, ...more };
    const ask = () => {
      try {
        const lms = window.parent === window ? window.opener : window.parent;
        (step.storage === "_parent" ? lms : lms.frames[step.storage]).postMessage(message, step.origin);
      } catch {
        // There is no such frame, or not yet.
      }
    };
    addEventListener("message", ({ origin, data }) => {
      if (origin === step.origin && data?.subject === `${subject}.response` && data.message_id === step.state) {
        resolve(data.error ? null : data);
      }
    });
    if (window.parent === window && !window.opener) resolve(null);
    ask();
    asking = setInterval(ask, 250);
    setTimeout(resolve, PATIENCE_MS, null);
  }).finally(() => clearInterval(asking));
}

const steps = {
  async put() {
    const isKept = await askStorage("lti.put_data", { value: step.secret });
    location.replace(isKept ? step.onward : step.again);
  },
  async get() {
    document.forms[0].proof.value = (await askStorage("lti.get_data"))?.value ?? "";
    document.forms[0].submit();
  },
  chosen: () => document.forms[0].submit(),
  registered: () => (window.opener ?? window.parent).postMessage({ subject: "org.imsglobal.lti.close" }, "*"),
};
steps[step.name]?.();
