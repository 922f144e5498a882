/*
 * Touches LINES consecutive 64-byte lines, PASSES times, with the instruction ACCESS. There is no
 * libc and no stack, so every count can be worked out by hand. The code fits in one line, and runs
 * 1 + PASSES * (4 + 4 * LINES) + 3 instructions.
 */
        .text
        .balign 64
        .globl _start
_start: mov $PASSES, %edx
pass:   mov $buffer, %esi
        mov $LINES, %ecx
line:   ACCESS
        add $64, %rsi
        dec %ecx
        jnz line
        dec %edx
        jnz pass
        mov $60, %eax /* exit(0) */
        xor %edi, %edi
        syscall

        .bss
        .balign 4096
buffer: .skip 64 * LINES + 64

        .section .note.GNU-stack, "", @progbits
