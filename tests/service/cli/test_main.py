from typer.testing import CliRunner

from service.cli.main import app_for, make_app


def test_the_quick_help_page_lists_what_the_whole_program_does():
    quick, whole = (CliRunner().invoke(app, ["--help"]).stdout for app in (app_for(["--help"]), make_app()))
    assert sorted(quick.splitlines()) == sorted(whole.splitlines())


def test_a_command_is_found_in_a_module_of_another_name():
    assert "--flagged" in CliRunner().invoke(app_for(["units", "list"]), ["units", "list", "--help"]).stdout
