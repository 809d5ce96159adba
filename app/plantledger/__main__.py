from plantledger.cli import main

main()
