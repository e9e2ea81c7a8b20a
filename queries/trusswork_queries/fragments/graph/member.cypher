%1<<labels>>
