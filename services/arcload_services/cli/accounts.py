"""The commands that manage accounts. Whoever can reach the server may use them."""

import sys
from typing import Annotated, Literal

import typer

from arcload.model.faults import refusal
from arcload_services.cli.operating import opened_store
from arcload_services.cli.running import DATA_DIR, DataDir, RedisUrl
from arcload_services.cli.terminal import printable, say

app = typer.Typer(
    help="Manage who may sign in, and their roles.", no_args_is_help=True, rich_markup_mode=None
)

Name = Annotated[str, typer.Argument(metavar="NAME", help="The person's or the system's name.")]
Role = Annotated[
    Literal["viewer", "reader", "sales", "planner", "admin", "none"],
    typer.Argument(metavar="ROLE", help="viewer, reader, sales, planner, admin or none."),
]
Plant = Annotated[
    str | None, typer.Option(metavar="ID", help="The role's plant. [default: every plant]")
]


def _password() -> str:
    """Asked for twice on a terminal, and otherwise the first line of standard input."""
    if sys.stdin.isatty():
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    return sys.stdin.readline().rstrip("\r\n")


def _show(token: str | None) -> None:
    if token:
        say("This is its token, which cannot be shown again:")
        print(token)


@app.command("list")
def list_accounts(redis: RedisUrl = None, data_dir: DataDir = DATA_DIR) -> None:
    """Show each account, how it signs in, and its roles."""
    from arcload_services.runtime.accounts import all_accounts

    with opened_store(redis, data_dir) as store:
        for account in all_accounts(store):
            print(printable(f"{account.name} ({account.credential}): {account.roles_in_words}"))


@app.command()
def add(
    name: Name,
    role: Role,
    plant: Plant = None,
    credential: Annotated[
        Literal["password", "provider", "token"],
        typer.Option(
            "--with", help="How it signs in: provider is OpenID Connect, and token is for a system."
        ),
    ] = "password",
    redis: RedisUrl = None,
    data_dir: DataDir = DATA_DIR,
) -> None:
    """Add a person or a system. A password is asked for, or read from standard input."""
    from arcload_services.runtime import accounts
    from arcload_services.runtime.heartbeat import initialize_store

    with opened_store(redis, data_dir) as store:
        initialize_store(store)
        is_first = not accounts.all_accounts(store)
        account = accounts.Account(name=name.strip(), credential=credential)
        account = account.with_role(None if role == "none" else role, plant)
        password = _password() if credential == "password" else ""
        token = accounts.add_account(store, account, password)
    say(f"Added {account.name}: {account.roles_in_words}.")
    if is_first:
        say("From now on the gateway asks everyone to sign in, on this machine too.")
    _show(token)


@app.command("role")
def set_role(
    name: Name,
    role: Role,
    plant: Plant = None,
    redis: RedisUrl = None,
    data_dir: DataDir = DATA_DIR,
) -> None:
    """Give an account a role, or with none take it away."""
    from arcload_services.runtime.accounts import change_account, known_account

    with opened_store(redis, data_dir) as store:
        given = None if role == "none" else role
        change_account(store, name, lambda account: account.with_role(given, plant))
        say(f"{name}: {known_account(store, name).roles_in_words}.")


@app.command()
def renew(name: Name, redis: RedisUrl = None, data_dir: DataDir = DATA_DIR) -> None:
    """Replace an account's password or token, or its tie to the provider. Its sessions end."""
    from arcload_services.runtime.accounts import known_account, renew_secret

    with opened_store(redis, data_dir) as store:
        has_password = known_account(store, name).credential == "password"
        token = renew_secret(store, name, _password() if has_password else "")
    say(f"Renewed {name}.")
    _show(token)


@app.command()
def remove(
    name: Name,
    last: Annotated[
        bool,
        typer.Option(
            "--last", help="Remove it even if it is the last account, which may turn sign-in off."
        ),
    ] = False,
    redis: RedisUrl = None,
    data_dir: DataDir = DATA_DIR,
) -> None:
    """Delete an account. Its revisions keep its name."""
    from arcload_services.runtime.accounts import all_accounts, known_account, remove_account

    with opened_store(redis, data_dir) as store:
        if all_accounts(store) == [known_account(store, name)] and not last:
            cause = "is the last account, without which a gateway on loopback may be open to all"
            raise refusal(name, f"{cause}; add another first, or give --last")
        remove_account(store, name)
    say(f"Removed {name}.")
