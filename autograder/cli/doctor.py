"""`gravgrade doctor`: what the sandbox stops on this machine."""

import typer

from autograder.errors import UserError

app = typer.Typer()


@app.command()
def doctor() -> None:
    """Try each of the sandbox's guards for real, and say which hold.

    It aims only at files, listeners and a process of its own. The exit status is 1 unless all hold.
    """
    import platform

    from autograder.sandbox.trusted import probes
    from autograder.sandbox.trusted.launcher import (
        Launcher,
        SandboxError,
        SandboxUnavailable,
        require,
    )

    print(f"{platform.system()} {platform.release()}, Python {platform.python_version()}")
    confined = True
    try:
        require("sandbox")
    except SandboxUnavailable as reason:
        confined = False
        print(f"There is no sandbox here. {reason}")
        print("Grading needs --no-sandbox, under which student code can do all that you can.")
    tried = [probe for probe in probes.PROBES if confined or not probe.guards]
    failed = 0
    try:
        with (
            probes.targets() as aims,
            Launcher(probes.LIMITS, "sandbox" if confined else "none") as launcher,
        ):
            print(f"Isolation: {launcher.isolation}. Student code tries to:")
            for probe in tried:
                through = probes.gets_through(probe, launcher, aims)
                failed += through
                print(f"  {'NOT STOPPED' if through else 'stopped':<12}{probe.action}", flush=True)
    except SandboxError as error:
        raise UserError(str(error)) from None
    if failed:
        print(f"{failed} of {len(tried)} guards do not hold. Grade only notebooks that you trust.")
    elif confined:
        print(f"All {len(tried)} guards hold.")
    raise typer.Exit(0 if confined and not failed else 1)
