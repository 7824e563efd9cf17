import { html } from "../elements.js";
import { card, problem } from "../parts.js";

// What a step shows in place of its content while its input cannot be used.
export const refusal = (study, text, ...others) => card("This step cannot be shown yet", problem(text),
  html("p", { class: "buttons" }, html("a", { href: study.link("open") }, "See how the worksheet is read"), others));
