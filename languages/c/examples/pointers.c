int putchar(int c);

void swap(short *p, short *q) {
    short old = *p;
    *p = *q;
    *q = old;
}

int main(void) {
    short a[2][3] = {{1, 2, 3}, {4, 5}};
    short (*row)[3] = a;
    short *end = &a[0][3];
    for (short *p = a[0]; p < end; p++) swap(p, row[1] + (p - *row));
    void *any = row + 1;
    short *last = any;
    putchar('0' + a[0][1]);
    putchar('0' + last[2]);
    return last != 0 && sizeof a == 6 * sizeof(short);
}
