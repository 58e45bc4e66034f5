#pragma once

#include <string>
#include <utility>

#include "embedding/handle.hpp"

namespace menagerie::embedding {

/// What `yazooDefine` makes.
class HostFunction final : public yazoo::NativeFunction {
public:
    HostFunction(std::string functionName, YazooRuntime& handle, YazooFunction function, void* context)
        : NativeFunction(std::move(functionName)), handle_(handle), function_(function), context_(context) {}

    yazoo::Value call(yazoo::Machine& machine, const yazoo::BuiltinCall& call) override;

private:
    [[noreturn]] void raiseLastError() const;

    YazooRuntime& handle_;
    YazooFunction function_;
    void* context_;
};

}  // namespace menagerie::embedding
