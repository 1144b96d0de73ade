int putchar(int c);

struct pair { char tag; long value; };
struct node { struct pair item; unsigned char bytes[3]; struct node *next; };
struct node last = {{'z', -1}, "ab", 0};

struct pair twice(struct pair p) {
    p.value *= 2;
    return p;
}

struct node before(struct node *next, int n) {
    struct node made = {'a' + n, n, {1, 2}, next};
    return made;
}

int weight(struct node n) {
    return n.bytes[1] + n.item.tag;
}

int main(void) {
    struct node first = before(&last, 3);
    first.item = twice(first.item);
    struct node *p = &first;
    while (p) {
        putchar(p->item.tag);
        p = p->next;
    }
    putchar(weight(first));
    return twice(first.item).value + before(p, 1).bytes[0];
}
