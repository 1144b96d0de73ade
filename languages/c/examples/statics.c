int putchar(int c);

extern unsigned seed;
static char text[] = "hi\n";
char *greeting = "ok";
int table[3] = {1 + 2, -4};
int *second = &table[1];

static unsigned next(void) {
    static int calls = 1;
    seed = seed * 1103515245u + calls++;
    return seed >> 24;
}

unsigned seed = 7;

int main(void) {
    extern int table[3];
    for (char *p = text; *p; p += 1) putchar(*p);
    putchar(greeting[1]);
    next();
    putchar('a' + next() % 26);
    return *second + 4;
}
