from arcload_services.cli import main

main()
