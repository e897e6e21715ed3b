#!/bin/sh
# Starts the precompiled program, with the machine code that suits this processor.
program=$(readlink -f "$0")
folder=${program%/*}

# The runtime checks the instructions itself, and compiles afresh what does not suit. So a wrong choice only costs time.
code=x86-64-v3
if [ "${DOTNET_EnableAVX512:-1}" != 0 ] && grep -qsm1 '^flags.* avx512vl' /proc/cpuinfo; then
    code=x86-64-v4
fi

export DOTNET_NativeImageSearchPaths="$folder/$code"
exec "$folder/Msmfe.Cli" "$@"
