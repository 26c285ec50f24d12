#include "commands/commands.h"
bool run_verify(const command_options *options)
{
    (void)options;
    return false;
}
