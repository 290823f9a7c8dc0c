#include <stdio.h>

int main(void)
{
    puts("synthlab " SYNTHLAB_VERSION);
    return 0;
}
