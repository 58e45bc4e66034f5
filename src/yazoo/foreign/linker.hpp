#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "yazoo/builtins/native_function.hpp"
#include "yazoo/foreign/ordered_host.hpp"
#include "yazoo/foreign/routine_call.hpp"

namespace menagerie::yazoo::foreign {

/// The C code that one runtime's scripts can reach. What cannot be found, or is barred by the sandbox, is error 43.
/// A library stays loaded until the process ends: its threads, and pointers into it, may outlive the runtime.
class Linker final : public RoutineCaller {
public:
    Linker(OrderedHost& host, bool sandbox) : host_(host), sandbox_(sandbox) {}

    /// Adds a plug-in's routines after those that there are, unless it has been added before.
    void loadPlugin(const std::string& path);
    /// `extern`. An empty `library` stands for all that the process has loaded.
    [[nodiscard]] std::shared_ptr<NativeFunction> declare(const std::string& library, std::string_view prototype);

    int callRoutine(const BuiltinCall& call) override;

private:
    void checkSandbox() const;
    [[nodiscard]] void* open(const std::string& name, bool isPlugin);
    [[nodiscard]] Routine find(const BuiltinCall& call) const;

    OrderedHost& host_;
    bool sandbox_;
    std::vector<void*> plugins_;
    std::vector<Routine> routines_;
    std::map<std::string, Routine, std::less<>> routinesByName_;
};

}  // namespace menagerie::yazoo::foreign
