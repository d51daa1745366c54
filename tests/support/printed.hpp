/// What some code writes to the standard output and error.
#pragma once

#include <unistd.h>

#include <array>
#include <cstdio>
#include <exception>
#include <iostream>
#include <string>

template <class Action>
std::string printed_by(Action action) {
  std::FILE* const capture = std::tmpfile();
  if (capture == nullptr) return "(there is no temporary file)";
  std::fflush(nullptr);
  const std::array saved{dup(STDOUT_FILENO), dup(STDERR_FILENO)};
  dup2(fileno(capture), STDOUT_FILENO);
  dup2(fileno(capture), STDERR_FILENO);
  std::exception_ptr error;
  try {
    action();
  } catch (...) {
    error = std::current_exception();
  }
  std::cout.flush();
  std::fflush(nullptr);
  dup2(saved[0], STDOUT_FILENO);
  dup2(saved[1], STDERR_FILENO);
  for (const int descriptor : saved) close(descriptor);
  std::string text;
  std::fseek(capture, 0, SEEK_SET);
  for (int c = 0; (c = std::fgetc(capture)) != EOF;) text += static_cast<char>(c);
  std::fclose(capture);
  if (error) std::rethrow_exception(error);
  return text;
}
