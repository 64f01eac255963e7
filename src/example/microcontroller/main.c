/* Runs an export named law on a bare Cortex-M4F. For a few states it prints the arguments and the controls, and then the most
 * stack and instructions that a call took. It prints by semihosting, and counts instructions only under `qemu -icount shift=0`. */
#include <stdint.h>

#include "law.h"

#ifndef law_INPUTS
#define law_INPUTS 0
#endif

#define REGISTER(address) (*(volatile uint32_t *) (address))
#define FPU_ACCESS REGISTER(0xE000ED88)
#define TICK_CONTROL REGISTER(0xE000E010)
#define TICK_RELOAD REGISTER(0xE000E014)
#define TICK_COUNT REGISTER(0xE000E018)

enum { ROWS = 8, PAINT = 0x5AC3A53C, TICK_MASK = 0xFFFFFF };
enum { SEMIHOSTING_PRINT = 0x04, SEMIHOSTING_EXIT = 0x18, EXIT_DONE = 0x20026, EXIT_FAULT = 0x20023 };

/* The emulator runs an instruction a nanosecond, and the board's timer ticks at 25 MHz. */
enum { INSTRUCTIONS_PER_TICK = 40 };

extern uint32_t data_image[], data_start[], data_end[], bss_end[], stack_top[];

static void semihost(uint32_t operation, uintptr_t argument) {
  register uint32_t r0 __asm__("r0") = operation;
  register uintptr_t r1 __asm__("r1") = argument;
  __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
}

static void print(const char *text) { semihost(SEMIHOSTING_PRINT, (uintptr_t) text); }

static void print_whole(uint32_t number, int least_digits) {
  char digits[11] = "";
  int first = 10;
  for (; number > 0 || 10 - first < least_digits; number /= 10) digits[--first] = (char) ('0' + number % 10);
  print(digits + first);
}

/* printf would bring in double arithmetic. */
static void print_all(const float *values, int count, const char *end) {
  for (int i = 0; i < count; i++) {
    float size = values[i] < 0 ? -values[i] : values[i];
    print(values[i] < 0 ? "-" : "");
    print_whole((uint32_t) size, 1);
    print(".");
    print_whole((uint32_t) ((size - (float) (uint32_t) size) * 1e6f), 6);
    print(i + 1 < count ? "," : end);
  }
}

/* The arguments are the state and then any inputs. Any horizon is still all ahead. */
static __attribute__((noinline)) void control(const float *arguments, float *u) {
  law_control(
#ifdef law_HORIZON
      0,
#endif
      arguments,
#if law_INPUTS
      arguments + law_STATES,
#endif
      u);
}

static __attribute__((noinline)) void run(void) {
  float arguments[law_STATES + law_INPUTS], u[law_CONTROLS];
  uint32_t most_ticks = 0, *top, *lowest = bss_end;
  __asm__ volatile("mov %0, sp" : "=r"(top));
  for (volatile uint32_t *word = lowest; word < top; word++) *word = PAINT;
  for (int row = 0; row < ROWS; row++) {
    for (int i = 0; i < law_STATES + law_INPUTS; i++) arguments[i] = (float) ((5 * row + 11 * i) % 16 + 1) / 16;
    uint32_t before = TICK_COUNT;
    control(arguments, u);
    uint32_t ticks = (before - TICK_COUNT) & TICK_MASK;
    most_ticks = ticks > most_ticks ? ticks : most_ticks;
    print_all(arguments, law_STATES + law_INPUTS, ",");
    print_all(u, law_CONTROLS, "\n");
  }
  while (*lowest == PAINT) lowest++;
  print("stack: ");
  print_whole(4 * (uint32_t) (top - lowest), 1);
  print(" bytes, instructions: ");
  print_whole(INSTRUCTIONS_PER_TICK * most_ticks, 1);
  print("\n");
}

static void reset(void) {
  for (uint32_t *to = data_start, *from = data_image; to < bss_end; to++) *to = to < data_end ? *from++ : 0;
  FPU_ACCESS |= 0xFu << 20;
  __asm__ volatile("dsb\n isb");
  TICK_RELOAD = TICK_MASK;
  TICK_CONTROL = 5; /* on, at the processor's clock */
  run();
  semihost(SEMIHOSTING_EXIT, EXIT_DONE);
}

static void fault(void) { semihost(SEMIHOSTING_EXIT, EXIT_FAULT); }

static const struct {
  uint32_t *stack;
  void (*handlers[3])(void);
} vectors __attribute__((section(".vectors"), used)) = {stack_top, {reset, fault, fault}};
