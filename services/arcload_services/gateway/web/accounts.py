"""The pages of accounts: all of them, those of one plant, and one's own."""

from typing import Any

from fastapi import APIRouter, Request, Response
from pydantic import TypeAdapter, ValidationError

from arcload.messages.envelope import Name
from arcload.model.faults import InputError, refusal
from arcload_services.gateway.access.client import UserClient
from arcload_services.gateway.access.users import LOCAL
from arcload_services.gateway.requests import Client
from arcload_services.gateway.web.render import Links, PostedForm, page, plant_page, redirect
from arcload_services.gateway.web.signing_in import signed_in
from arcload_services.runtime import accounts
from arcload_services.runtime.accounts import ROLES, Account, Credential, Role
from arcload_services.runtime.logs import log

router = APIRouter(include_in_schema=False)


def _choice(fields: dict[str, str], name: str, choices: Any) -> Any:
    try:
        return TypeAdapter(choices).validate_python(fields.get(name) or None)
    except ValidationError:
        raise refusal(name, "is not one of the choices") from None


def _accounts(request: Request, client: UserClient, **context: Any) -> Response:
    context = {"token": None, "accounts": accounts.all_accounts(client.store), **context}
    return page(request, "accounts", roles=ROLES, **context)


@router.get("/accounts")
def list_accounts(request: Request, client: Client) -> Response:
    """Every account, and the form that adds one."""
    return _accounts(request, client)


@router.post("/accounts")
def change_accounts(request: Request, form: PostedForm, client: Client) -> Response:
    """Add an account, or change or remove one. A new token is shown this once."""
    name = form.fields.get("name", "").strip()
    action = form.fields.get("action", "")
    try:
        token = _act(client, action, name, form.fields)
    except InputError as error:
        return _accounts(request, client, error=error, typed=form.fields)
    log.info("accounts changed", action=action, account=name, user=client.user.name)
    return _accounts(request, client, token=token, name=name) if token else redirect("/accounts")


def _act(client: UserClient, action: str, name: str, fields: dict[str, str]) -> str | None:
    password = fields.get("password", "")
    role = _choice(fields, "role", Role | None)
    if action == "add":
        credential = _choice(fields, "credential", Credential)
        if client.user is LOCAL and (role, credential) != ("admin", "password"):
            raise refusal("", "The first account must be an admin with a password.")
        account = Account(name=name, credential=credential, role=role)
        return accounts.add_account(client.store, account, password)
    if action == "renew":
        return accounts.renew_secret(client.store, name, password)
    _refuse_own(client, name)
    if action == "remove":
        accounts.remove_account(client.store, name)
    else:
        accounts.change_account(client.store, name, lambda each: each.with_role(role, None))
    return None


def _refuse_own(client: UserClient, name: str) -> None:
    """So there is always an admin left."""
    if accounts.folded(name) == accounts.folded(client.user.name):
        raise refusal("", "Only another admin can change your own role, or remove your account.")


def _people(
    request: Request, client: UserClient, plant: str, error: InputError | None = None
) -> Response:
    context = {"accounts": accounts.all_accounts(client.store), "roles": ROLES, "error": error}
    return plant_page(request, client, "people", plant, **context)


@router.get("/plants/{plant}/people")
def people(request: Request, plant: Name, client: Client) -> Response:
    """Who has which role in a plant."""
    return _people(request, client, plant)


@router.post("/plants/{plant}/people")
def give_role(request: Request, plant: Name, form: PostedForm, client: Client) -> Response:
    """Give an account a role in this plant, or leave it the one that it has in every plant."""
    name = form.fields.get("name", "")
    try:
        role = _choice(form.fields, "role", Role | None)
        _refuse_own(client, name)
        accounts.change_account(client.store, name, lambda each: each.with_role(role, plant))
    except InputError as error:
        return _people(request, client, plant, error)
    log.info("role given", plant=plant, role=role, account=name, user=client.user.name)
    return redirect(Links(plant).view("people"))


@router.get("/account")
def own_account(request: Request) -> Response:
    """One's own roles, and the form for a new password."""
    return page(request, "account")


@router.post("/account")
def change_password(request: Request, form: PostedForm, client: Client) -> Response:
    """Take a new password, which signs every other browser out."""
    name = client.user.name
    try:
        if not accounts.account_of_password(client.store, name, form.fields.get("old", "")):
            raise refusal("", "That is not your current password.")
        accounts.renew_secret(client.store, name, form.fields.get("password", ""))
    except InputError as error:
        return page(request, "account", error)
    return signed_in(request, accounts.known_account(client.store, name), "/")
