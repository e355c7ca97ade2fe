/* Arm's MPS2 board with the AN386 image. */
MEMORY {
    FLASH : ORIGIN = 0x00000000, LENGTH = 4M
    RAM   : ORIGIN = 0x20000000, LENGTH = 4M
}

ENTRY(reset)
stack_top = ORIGIN(RAM) + LENGTH(RAM);

SECTIONS {
    .text   : { KEEP(*(.vectors)) *(.text .text.*) } > FLASH
    .calls  : ALIGN(4) { c_calls_start = .; KEEP(*(.calls)) c_calls_end = .; } > FLASH
    .rodata : { *(.rodata .rodata.*) } > FLASH
    .data   : { *(.data .data.* .bss .bss.*) } > RAM
    /DISCARD/ : { *(.ARM.exidx .ARM.exidx.*) }
}

ASSERT(SIZEOF(.data) == 0, "generated code must keep no state, and the start code sets up none")
