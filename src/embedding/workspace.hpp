#pragma once

#include <menagerie/yazoo.h>

#include <memory>
#include <string_view>

#include "yazoo/runtime/runtime.hpp"

namespace menagerie::embedding {

/// A runtime's variables, by the names that a host has for them. Everything here throws as `yazoo::Runtime` does.
class Workspace {
public:
    /// It must be made before any code runs.
    explicit Workspace(yazoo::Runtime& runtime);

    /// `path` is a name, or names joined by dots.
    [[nodiscard]] yazoo::Value read(std::string_view path);
    void assign(std::string_view path, const yazoo::Value& value);
    /// Gives a name to a variable that has no owner, in place of whatever had it.
    void define(std::string_view name, yazoo::Variable* variable);

    void share(std::string_view name, YazooType type, void* data, std::size_t count);
    void unshare(const void* data);

private:
    class HeldCells;

    HeldCells& held();

    yazoo::Runtime& runtime_;
    yazoo::ObjectSpace& space_;
    std::size_t root_;  ///< Its place among `Machine::roots`.
    HeldCells* held_ = nullptr;
};

}  // namespace menagerie::embedding
