"""`scamshield models`: manage the models that are too large to ship."""

import typer

models = typer.Typer(no_args_is_help=True, help="Manage the downloaded speech models.")


@models.command()
def pull() -> None:
    """Download the speech models now, and check that they load. Text features need none."""
    # Imported here, so that the other commands never load the audio libraries.
    from scamshield.pretrained import ModelUnavailableError, models_dir
    from scamshield.voice.detector import load_detector

    try:
        detector = load_detector()
    except ModelUnavailableError as error:
        typer.echo(f"error: {error}", err=True)
        raise typer.Exit(2) from None
    typer.echo(f"Voice detector: {detector.name} is ready.")
    typer.echo(f"Models are kept in {models_dir()}")
