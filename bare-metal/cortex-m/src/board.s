.syntax unified
.thumb

.macro function name
.section .text.\name, "ax"
.global \name
.thumb_func
\name:
.endm

.section .vectors, "a"
    .word stack_top, reset, fault, fault

function reset
    @ Switch on the floating-point unit.
    ldr r0, =0xE000ED88
    ldr r1, =0x00F00000
    str r1, [r0]
    dsb
    isb
    @ Let SysTick count down over its whole range, on the processor's clock.
    ldr r0, =0xE000E010
    ldr r1, =0x00FFFFFF
    str r1, [r0, #4]
    movs r1, #5
    str r1, [r0]
    bl run
    b exit
    .ltorg

function fault
    movs r0, #0
    b exit

@ Semihosting's SYS_EXIT, for "application exit" if r0 is 1 and else for "run-time error".
function exit
    movs r1, #3
    muls r1, r0, r1
    ldr r0, =0x20023
    add r1, r0
    movs r0, #0x18
    bkpt 0xAB
    .ltorg

@ Semihosting's SYS_WRITEC.
function put_byte
    mov r1, r0
    movs r0, #3
    bkpt 0xAB
    bx lr

@ Calls r2 with the arguments r0 and r1, and returns the ticks that passed.
function ticks_of
    push {r4, r5, r6, lr}
    ldr r4, =0xE000E018
    ldr r5, [r4]
    blx r2
    ldr r0, [r4]
    subs r0, r5, r0
    bic r0, r0, #0xFF000000
    pop {r4, r5, r6, pc}
    .ltorg

@ Makes the same call, and returns how far below the stack pointer it wrote, in bytes.
function stack_of
    push {r4, r5, r6, lr}
    ldr r4, =0xA5C3A5C3
    sub r5, sp, #8192
    mov r3, sp
1:  str r4, [r3, #-4]!
    cmp r3, r5
    bne 1b
    blx r2
    mov r3, sp
2:  ldr r0, [r5]
    cmp r0, r4
    bne 3f
    adds r5, #4
    cmp r5, r3
    bne 2b
3:  subs r0, r3, r5
    pop {r4, r5, r6, pc}
    .ltorg

function one_instruction
    bx lr

function thousand_and_one_instructions
    .rept 1000
    nop
    .endr
    bx lr
