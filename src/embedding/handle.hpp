#pragma once

#include <menagerie/yazoo.h>

#include <string>

#include "bridge/bridge.hpp"
#include "embedding/callback_host.hpp"
#include "embedding/error_record.hpp"
#include "embedding/workspace.hpp"

/// What is behind a host's handle.
struct YazooRuntime {
    YazooRuntime(const YazooOptions& hostOptions, const menagerie::RunOptions& runOptions)
        : options(hostOptions), host(options), runtime(runOptions, host, signal, statistics), workspace(runtime) {
        runtime.extendLibrary(menagerie::bridge::libraryEntries());
    }

    const YazooOptions options;
    menagerie::StopSignal signal;
    menagerie::Statistics statistics;
    menagerie::embedding::CallbackHost host;
    menagerie::yazoo::Runtime runtime;
    menagerie::embedding::Workspace workspace;
    menagerie::embedding::ErrorRecord lastError;
    std::string resultText;
};
