fn main() -> std::process::ExitCode {
    nearopt::run()
}
