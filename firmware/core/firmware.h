/* The main loop, on top of five floors. A file calls only into its own folder and those below it, and never in a
 * circle. What a lower floor has to say, it leaves as state or as a flag for a higher one to find.
 *
 *     wire/      bytes, frames and replies
 *     commands/  what a line means; one that has to wait returns NOT_YET, and is asked again
 *     motion/    the queue, the machine's state and safety, down to batches of steps
 *     board/     pulses, inputs, tools and stored settings, over board/hal.h
 *     base/      numbers, text and codes
 */
#pragma once

__attribute__((noreturn)) void firmware_run(void);
