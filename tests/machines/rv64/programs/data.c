/* Structures by value, strings, initialised data, and integers of every size. */
#include <stdio.h>
#include <string.h>

struct pair { char tag; long value; };
struct big { int cells[90]; struct pair last; };

struct pair pairs[] = {{'a', -1}, {'b', 0x123456789abcdef}, {'c'}};
long *middle = &pairs[1].value;
const char *const words[] = {"tab\t\"quoted\"", "back\\slash; # no comment", "\377\001"};
static unsigned short shorts[300];
signed char bytes[] = {-128, 127, -1};

struct pair swapped(struct pair p) { return (struct pair){p.value, p.tag}; }
struct big doubled(struct big b) {
    for (int i = 0; i < 90; i++) b.cells[i] = 2 * b.cells[i] + i;
    return b;
}

static void hex(unsigned long n) {
    for (int shift = 60; shift >= 0; shift -= 4) putchar("0123456789abcdef"[n >> shift & 15]);
    putchar('\n');
}

int main(void) {
    struct big zeros = {{0}}, copy;
    char line[40] = "overlapping";
    zeros.last = swapped(pairs[1]);
    copy = doubled(doubled(zeros));
    for (int i = 0; i < 3; i++) {
        puts(words[i]);
        memmove(line + 2, line, strlen(words[i]));
        hex(*middle / bytes[i] + (unsigned)*middle % (unsigned)bytes[i]);
        shorts[100 * i] = bytes[i] * copy.cells[89 - i];
        hex(shorts[100 * i] + (strcmp(words[i], words[1]) > 0) + (memcmp(line, words[i], 2) < 0));
    }
    puts(line);
    hex(copy.last.tag + copy.last.value + zeros.cells[50]);
    return copy.cells[89];
}
